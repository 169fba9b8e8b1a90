package org.carpool.office.internal.sheet;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.apache.poi.hssf.record.BOFRecord;
import org.apache.poi.hssf.record.BoolErrRecord;
import org.apache.poi.hssf.record.BoundSheetRecord;
import org.apache.poi.hssf.record.CellValueRecordInterface;
import org.apache.poi.hssf.record.DateWindow1904Record;
import org.apache.poi.hssf.record.EOFRecord;
import org.apache.poi.hssf.record.ExtendedFormatRecord;
import org.apache.poi.hssf.record.FormatRecord;
import org.apache.poi.hssf.record.FormulaRecord;
import org.apache.poi.hssf.record.LabelRecord;
import org.apache.poi.hssf.record.LabelSSTRecord;
import org.apache.poi.hssf.record.MergeCellsRecord;
import org.apache.poi.hssf.record.NumberRecord;
import org.apache.poi.hssf.record.RecordBase;
import org.apache.poi.hssf.record.RecordFactoryInputStream;
import org.apache.poi.hssf.record.SSTRecord;
import org.apache.poi.hssf.record.StringRecord;
import org.apache.poi.poifs.filesystem.POIFSFileSystem;
import org.apache.poi.ss.usermodel.FormulaError;
import org.apache.poi.ss.util.CellRangeAddress;
import org.carpool.api.Values;
import org.carpool.office.internal.file.Documents;
import org.jspecify.annotations.Nullable;

/** An .xls file of Excel 97 or later, read record by record. */
final class XlsBook implements Book {
  private final Path file;

  XlsBook(Path file) {
    this.file = file;
  }

  @Override
  public List<String> sheetNames() throws IOException {
    try (POIFSFileSystem container = new POIFSFileSystem(file.toFile(), true)) {
      return new Pass(container).names;
    }
  }

  @Override
  public void read(String sheet, CellCollector cells, Consumer<CellRangeAddress> merges)
      throws IOException {
    try (POIFSFileSystem container = new POIFSFileSystem(file.toFile(), true)) {
      Pass pass = new Pass(container);
      int position = pass.names.indexOf(sheet);
      if (position < 0) {
        throw Documents.refusal(file, "has lost the sheet " + Values.print(sheet));
      }
      for (int i = 0; i < position; i++) {
        pass.section(record -> true);
      }
      pass.section(
          record -> {
            if (record instanceof MergeCellsRecord areas) {
              IntStream.range(0, areas.getNumAreas()).mapToObj(areas::getAreaAt).forEach(merges);
            }
            pass.collect(record, cells);
            return cells.wantsMore();
          });
    }
  }

  /** One way through the file: a section for the workbook, then one for each sheet. */
  private final class Pass {
    private final RecordFactoryInputStream records;
    private final NumberStyles styles = new NumberStyles();
    private final List<String> names;
    private SSTRecord strings = new SSTRecord();
    private @Nullable FormulaRecord awaitingText;

    Pass(POIFSFileSystem container) throws IOException {
      if (!container.getRoot().hasEntryCaseInsensitive("Workbook")) {
        throw Documents.refusal(file, "is no workbook of Excel 97 or later. Save it as .xlsx");
      }
      records =
          new RecordFactoryInputStream(container.createDocumentInputStream("Workbook"), false);
      List<BoundSheetRecord> sheets = new ArrayList<>();
      section(
          record -> {
            if (record instanceof BoundSheetRecord sheet) {
              sheets.add(sheet);
            } else if (record instanceof SSTRecord shared) {
              strings = shared;
            } else if (record instanceof FormatRecord format) {
              styles.addFormat(format.getIndexCode(), format.getFormatString());
            } else if (record instanceof ExtendedFormatRecord style) {
              styles.addStyle(style.getFormatIndex());
            } else if (record instanceof DateWindow1904Record window) {
              styles.countFrom1904(window.getWindowing() == 1);
            }
            return true;
          });
      names =
          Arrays.stream(BoundSheetRecord.orderByBofPosition(sheets))
              .map(BoundSheetRecord::getSheetname)
              .toList();
    }

    /** Passes the next section's records, but not those of the charts within it. */
    void section(Predicate<RecordBase> action) throws IOException {
      int depth = 0;
      for (RecordBase record = records.nextRecord();
          record != null;
          record = records.nextRecord()) {
        depth += record instanceof BOFRecord ? 1 : record instanceof EOFRecord ? -1 : 0;
        if ((depth == 0 && record instanceof EOFRecord) || (depth == 1 && !action.test(record))) {
          return;
        }
      }
      throw new IOException("the workbook ends within a sheet");
    }

    void collect(RecordBase record, CellCollector cells) {
      if (record instanceof StringRecord text && awaitingText != null) {
        cells.add(awaitingText.getRow(), awaitingText.getColumn(), text.getString());
        awaitingText = null;
      } else if (record instanceof CellValueRecordInterface cell) {
        Object value = value(cell);
        if (value instanceof FormulaError error) {
          cells.addError(cell.getRow(), cell.getColumn(), error.getString());
        } else if (value != null) {
          cells.add(cell.getRow(), cell.getColumn(), value);
        }
      }
    }

    private @Nullable Object value(CellValueRecordInterface cell) {
      if (cell instanceof NumberRecord number) {
        return styles.value(number.getValue(), cell.getXFIndex());
      } else if (cell instanceof LabelSSTRecord label) {
        return strings.getString(label.getSSTIndex()).getString();
      } else if (cell instanceof LabelRecord label) {
        return label.getValue();
      } else if (cell instanceof BoolErrRecord flag) {
        return flag.isBoolean()
            ? (Object) flag.getBooleanValue()
            : FormulaError.forInt(flag.getErrorValue());
      } else if (cell instanceof FormulaRecord formula) {
        awaitingText = formula;
        return switch (formula.getCachedResultTypeEnum()) {
          case NUMERIC -> styles.value(formula.getValue(), cell.getXFIndex());
          case BOOLEAN -> formula.getCachedBooleanValue();
          case ERROR -> FormulaError.forInt(formula.getCachedErrorValue());
          default -> null;
        };
      }
      return null;
    }
  }
}
