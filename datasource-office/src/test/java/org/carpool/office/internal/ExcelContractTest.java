package org.carpool.office.internal;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.poi.ss.usermodel.Sheet;
import org.apache.poi.xssf.usermodel.XSSFWorkbook;
import org.carpool.api.source.SourceKind;
import org.carpool.testkit.SourceContract;

class ExcelContractTest extends SourceContract {
  @Override
  protected SourceKind kind() {
    return new ExcelKind();
  }

  @Override
  protected Map<String, String> settings(Path home) throws IOException {
    try (XSSFWorkbook workbook = new XSSFWorkbook();
        OutputStream stream = Files.newOutputStream(home.resolve("book.xlsx"))) {
      Sheet sheet = workbook.createSheet("S");
      Office.append(sheet, "id", "price", "word", "day");
      for (int id = 0; id < 80; id++) {
        Office.append(
            sheet,
            id,
            id % 7 == 0 ? null : id % 13 / 4.0,
            List.of("a", "A", "b", "é").get(id % 4),
            "2024-01-1" + id % 10);
      }
      workbook.write(stream);
    }
    return Map.of("folder", ".");
  }
}
