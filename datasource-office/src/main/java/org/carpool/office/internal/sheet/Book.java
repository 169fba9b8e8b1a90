package org.carpool.office.internal.sheet;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import org.apache.poi.ss.util.CellRangeAddress;
import org.carpool.office.internal.file.Documents;

/** A workbook that is read as a stream. Each method opens the file anew. */
interface Book {
  /** Chooses by the file's content, since workbooks are often misnamed. */
  static Book of(Path file) throws IOException {
    return Documents.guarded(
        file, () -> Documents.isBinary(file) ? new XlsBook(file) : new XlsxBook(file));
  }

  /** The sheets that hold cells. */
  List<String> sheetNames() throws Exception;

  /** Passes a sheet's cells in order, until the collector has had enough, and then the merges. */
  void read(String sheet, CellCollector cells, Consumer<CellRangeAddress> merges) throws Exception;
}
