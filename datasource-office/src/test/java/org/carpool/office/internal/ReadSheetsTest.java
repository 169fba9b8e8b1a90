package org.carpool.office.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import org.apache.poi.hssf.record.DateWindow1904Record;
import org.apache.poi.hssf.usermodel.HSSFWorkbook;
import org.apache.poi.ss.usermodel.CellStyle;
import org.apache.poi.ss.usermodel.Sheet;
import org.apache.poi.ss.usermodel.Workbook;
import org.apache.poi.ss.usermodel.WorkbookFactory;
import org.apache.poi.ss.util.CellRangeAddress;
import org.apache.poi.xssf.streaming.SXSSFWorkbook;
import org.apache.poi.xssf.usermodel.XSSFWorkbook;
import org.carpool.api.Row;
import org.carpool.api.source.Hints;
import org.carpool.api.source.Read;
import org.carpool.api.source.Source;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ReadSheetsTest extends Office {
  private static Workbook workbook(String name) throws IOException {
    return WorkbookFactory.create(name.endsWith("x"));
  }

  @ParameterizedTest
  @CsvSource({"b.xlsx, 0", "b.xls, 0", "b.xlsx, 99999", "b.xls, 99999"})
  void aSheetAsPeopleLayItOutIsReadWhetherHeldOrStreamed(String name, long budget)
      throws Exception {
    Workbook workbook = workbook(name);
    append(workbook.createSheet("Notes"), "read me");
    Sheet sheet = workbook.createSheet("Sales");
    append(sheet, "Sales by region");
    append(sheet);
    append(sheet, "region ", "units", "twice", "label", "big");
    append(sheet, "North", 1.1, "=B4*2", "=A4&\"!\"", "=B4>2");
    append(sheet, null, 3, "=B5*2", null, "=B5>2");
    append(sheet, " South", null, "=1/0", "_x");
    append(sheet, "Total", "=SUM(B4:B6)");
    sheet.addMergedRegion(CellRangeAddress.valueOf("A1:E1"));
    sheet.addMergedRegion(CellRangeAddress.valueOf("A4:A5"));
    workbook.getCreationHelper().createFormulaEvaluator().evaluateAll();
    save(workbook, name);

    assertThat(call(new ExcelKind(budget).open(config()), "rows", name, "SALES"))
        .containsExactly(
            record("region", "North", "units", 1.1, "twice", 2.2, "label", "North!", "big", false),
            record("region", "North", "units", 3, "twice", 6, "label", null, "big", true),
            record("region", "South", "units", null, "twice", null, "label", "_x", "big", null));
    assertThat(notes).anyMatch(note -> note.contains("cell C6: #DIV/0! is read as null"));
  }

  @ParameterizedTest
  @CsvSource({"b.xlsx, false", "b.xlsx, true", "b.xls, false", "b.xls, true"})
  void formatsTellDatesAndCodesInBothDateSystems(String name, boolean from1904) throws Exception {
    Workbook workbook = workbook(name);
    if (workbook instanceof XSSFWorkbook modern) {
      modern.getCTWorkbook().getWorkbookPr().setDate1904(from1904);
    } else {
      ((DateWindow1904Record)
              ((HSSFWorkbook) workbook)
                  .getInternalWorkbook()
                  .findFirstRecordBySid(DateWindow1904Record.sid))
          .setWindowing((short) (from1904 ? 1 : 0));
    }
    Sheet sheet = workbook.createSheet("S");
    double day = 36_479 - (from1904 ? 1462 : 0);
    append(sheet, "a", "b", "c", "d", "e", "f", "g");
    append(sheet, day, day + 0.25, 0.5, 1.5, 501, 12, 0.25);
    List<String> formats =
        List.of(
            "m/d/yy",
            "[$-407]dd\\.mm\\.yyyy hh:mm",
            "h:mm AM/PM",
            "[h]:mm",
            "00000",
            "[Red]0 \"days\"",
            "0%");
    for (int i = 0; i < formats.size(); i++) {
      CellStyle style = workbook.createCellStyle();
      style.setDataFormat(workbook.createDataFormat().getFormat(formats.get(i)));
      sheet.getRow(1).getCell(i).setCellStyle(style);
    }
    save(workbook, name);

    assertThat(call(excel, "select", name, "S", "A", "=", "11/15/99"))
        .hasToString(
            "[{a: \"1999-11-15\", b: \"1999-11-15T06:00:00\", c: \"12:00:00\", d: \"36:00:00\", e: \"00501\", f: 12, g: 0.25}]");
  }

  @ParameterizedTest
  @ValueSource(longs = {0, 1 << 20})
  void aSelectionIsWhatItsFilterPicks(long budget) throws Exception {
    Workbook workbook = new SXSSFWorkbook();
    Sheet sheet = workbook.createSheet("S");
    append(sheet, "id", "n", "word");
    Random random = new Random(5);
    for (int i = 0; i < 400; i++) {
      append(sheet, i, i % 7 == 0 ? null : random.nextInt(20) / 2.0, "w" + random.nextInt(9));
    }
    save(workbook, "b.xlsx");
    Source source = new ExcelKind(budget).open(config());
    List<Row> all = call(source, "rows", "b", "S");

    for (String name : List.of("select", "rngselect")) {
      Read read = (Read) function(source, name);
      assertThat(read.samples()).hasSizeGreaterThan(12);
      for (Recorded call : batch(source, name, read.samples())) {
        assertThat(new HashSet<>(call.rows()))
            .hasSameSizeAs(call.rows())
            .isEqualTo(
                all.stream()
                    .filter(read.filter(call.arguments()).orElseThrow()::test)
                    .collect(Collectors.toSet()));
        assertThat(read.estimate(call.arguments(), Hints.none()).orElseThrow().rows())
            .isBetween(call.rows().size() - 60.0, call.rows().size() + 60.0);
      }
    }
    assertThat(call(source, "rngselect", "b", "S", "id", "9", 10.5)).hasSize(2);
    assertThat(call(source, "select", "b", "S", "id", "!=", null)).isEmpty();
    assertThatThrownBy(() -> call(source, "select", "b", "S", "id", "=", "soon"))
        .hasMessageContainingAll("\"id\"", "a number");
    assertThatThrownBy(() -> call(source, "select", "b", "S", "wrod", "=", "a"))
        .hasMessageContaining("\"word\"");
  }

  @Test
  void aChangedFileIsReadAgain() throws Exception {
    for (int version = 0; version < 3; version++) {
      Workbook workbook = new XSSFWorkbook();
      Sheet sheet = workbook.createSheet("S");
      append(sheet, "v" + version);
      append(sheet, version);
      save(workbook, "b.xlsx");
      assertThat(call(excel, "rows", "b.xlsx", "S"))
          .containsExactly(record("v" + version, version));
    }
    assertThatThrownBy(() -> call(excel, "rows", "c.xlsx", "S"))
        .hasMessage("no file \"c.xlsx\". Did you mean \"b.xlsx\"?");
    assertThatThrownBy(() -> call(excel, "rows", "b.xlsx", "T"))
        .hasMessageContaining("no sheet \"T\"");
  }

  @Test
  void aFormulaThatWasNeverComputedIsRefused() throws Exception {
    Workbook workbook = new XSSFWorkbook();
    Sheet sheet = workbook.createSheet("S");
    append(sheet, "a");
    append(sheet, "=1+1");
    save(workbook, "b.xlsx");
    assertThatThrownBy(() -> call(excel, "rows", "b.xlsx", "S"))
        .hasMessageContaining("cell A2: the formula has no saved result");
  }
}
