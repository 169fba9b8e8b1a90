package org.carpool.itests;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.apache.poi.xslf.usermodel.XMLSlideShow;
import org.apache.poi.xslf.usermodel.XSLFSlide;
import org.apache.poi.xssf.streaming.SXSSFSheet;
import org.apache.poi.xssf.streaming.SXSSFWorkbook;
import org.apache.poi.xssf.usermodel.XSSFWorkbook;
import org.carpool.itests.harness.Cli;
import org.carpool.itests.harness.Home;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Workbooks and decks, through the command line. */
class OfficeIT {
  @TempDir Path folder;

  private Home office() {
    return new Home(folder)
        .write("etc/carpool.excel-excel.cfg", "folder = files")
        .write("etc/carpool.ppt-ppt.cfg", "folder = files");
  }

  private List<String> titles(String deck) throws IOException {
    try (InputStream stream = Files.newInputStream(folder.resolve(deck));
        XMLSlideShow show = new XMLSlideShow(stream)) {
      assertThat(show.getCharts()).hasSameSizeAs(show.getSlides());
      return show.getSlides().stream().map(XSLFSlide::getTitle).toList();
    }
  }

  @Test
  void thePapersFirstExampleRunsAsPrintedAndAddsNothingTheSecondTime() throws IOException {
    Home home =
        office()
            .write("etc/carpool.relational-rel.cfg", "load = financeRel.csv")
            .write(
                "financeRel.csv",
                "date,day,sales,cost\n11/15/99,Monday,12000,7000\n11/15/99,Quiet,9999,1\n11/16/99,Tuesday,15000,1\n");
    for (int run = 0; run < 2; run++) {
      Cli.Result result =
          home.run(
              """
              in(FinanceRec, rel:select(financeRel, date, "=", "11/15/99")) &
              FinanceRec.sales ≥ 10K &
              in(C, excel:chart(excelFile, FinanceRec, day)) &
              in(Slide, ppt:include(C, "presentation.pptx"))
              """);
      assertThat(result.status()).as("%s", result).isZero();
      assertThat(result.answers().get(0).getAsJsonArray("rows")).hasSize(1);
      assertThat(titles("files/presentation.pptx")).containsExactly("Monday");
    }
    assertThat(folder.resolve("files").toFile().list())
        .containsOnly("excelFile.xlsx", "presentation.pptx");
  }

  @Test
  void theDecksExampleMakesEachSharedChartOnce() throws IOException {
    Path example = Cli.DISTRIBUTION.resolve("examples/decks");
    Home home = new Home(folder);
    try (Stream<Path> files = Files.walk(example)) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        home.write(example.relativize(file).toString(), Files.readAllBytes(file));
      }
    }
    Cli.Result result = home.run(home.read("requests.ccc"));

    assertThat(result.status()).as("%s", result).isZero();
    assertThat(result.answers())
        .hasSize(3)
        .allSatisfy(answer -> assertThat(answer.getAsJsonArray("rows")).hasSize(50));
    assertThat(folder.resolve("decks").toFile().list()).hasSize(50);
    assertThat(titles("decks/reader-02.pptx"))
        .containsExactly("plan and sales by quarter", "cost and sales by month: South", "Helmets");
    try (InputStream stream = Files.newInputStream(folder.resolve("workbooks/charts.xlsx"));
        XSSFWorkbook charts = new XSSFWorkbook(stream)) {
      assertThat(charts.getNumberOfSheets()).isEqualTo(10);
    }
  }

  @Test
  void aSheetOf200000RowsIsQueriedInASmallHeapAndItsCallsAreMerged() throws IOException {
    Home home = office().write("files/broken.xlsx", "PK\3\4 and no more");
    try (SXSSFWorkbook workbook = new SXSSFWorkbook();
        OutputStream stream = Files.newOutputStream(folder.resolve("files/big.xlsx"))) {
      SXSSFSheet sheet = workbook.createSheet("S");
      var header = sheet.createRow(0);
      header.createCell(0).setCellValue("id");
      header.createCell(1).setCellValue("name");
      for (int id = 1; id <= 200_000; id++) {
        var row = sheet.createRow(id);
        row.createCell(0).setCellValue(id);
        row.createCell(1).setCellValue("row " + id);
      }
      workbook.write(stream);
    }
    Path stats = folder.resolve("stats.json");

    // In so small a heap the sheet is streamed.
    Cli.Result result =
        Cli.carpool("run", home, "-", "--format", "json", "--stats", stats)
            .environment("JAVA_OPTS", "-Xmx96m")
            .input(
                """
                last(R.name) :- in(R, excel:select("big.xlsx", "S", id, ">", 199999));
                in(N, ag:count(excel:select("big.xlsx", "S", id, ">=", 199001)));
                in(R, excel:rows("broken.xlsx", "S"));
                """)
            .run();

    List<JsonObject> answers = result.answers();
    assertThat(answers.get(0).get("rows")).as("%s", result).hasToString("[[\"row 200000\"]]");
    assertThat(answers.get(1).get("rows")).hasToString("[[1000]]");
    assertThat(answers.get(2).get("error").toString())
        .contains("source_failed", "broken.xlsx is corrupt");
    JsonObject sources =
        JsonParser.parseString(Files.readString(stats))
            .getAsJsonObject()
            .getAsJsonObject("sources");
    assertThat(sources.getAsJsonObject("excel").get("calls_made").getAsInt()).isOne();
  }
}
