package org.carpool.office.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.UUID;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.poi.ss.usermodel.CellType;
import org.apache.poi.xddf.usermodel.chart.XDDFChartData;
import org.apache.poi.xslf.usermodel.XMLSlideShow;
import org.apache.poi.xslf.usermodel.XSLFChart;
import org.apache.poi.xssf.usermodel.XSSFSheet;
import org.apache.poi.xssf.usermodel.XSSFWorkbook;
import org.apache.xmlbeans.XmlError;
import org.apache.xmlbeans.XmlObject;
import org.apache.xmlbeans.XmlOptions;
import org.carpool.api.Row;
import org.carpool.api.source.Arguments;
import org.carpool.office.internal.file.Replacement;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class WriteChartsTest extends Office {
  private static final List<Row> MONTHS =
      List.of(
          record("month", "Mar", "region", "North", "sales", 7.5, "cost", null),
          record("month", "Jan", "region", "North", "sales", 5, "cost", 2),
          record("month", "Feb", "region", "North", "sales", 6, "cost", 3));

  private Row chart(Object data, String field) throws Exception {
    return call(excel, "chart", "charts.xlsx", data, field).get(0);
  }

  private Row day(String name) throws Exception {
    return chart(record("day", name, "sales", 3, "cost", 2), "day");
  }

  private XSSFWorkbook workbook() throws IOException {
    return new XSSFWorkbook(
        new ByteArrayInputStream(Files.readAllBytes(folder.resolve("charts.xlsx"))));
  }

  private XMLSlideShow deck() throws IOException {
    return new XMLSlideShow(
        new ByteArrayInputStream(Files.readAllBytes(folder.resolve("deck.pptx"))));
  }

  private List<Object> titles() throws Exception {
    return call(ppt, "slides", "deck.pptx").stream().map(slide -> slide.get("title")).toList();
  }

  private Object fileKey(String name) throws IOException {
    return Files.readAttributes(folder.resolve(name), BasicFileAttributes.class).fileKey();
  }

  @Test
  void aSetGivesOneSeriesForEachOtherNumericField() throws Exception {
    Row chart = chart(MONTHS, "MONTH");
    assertThat(chart.get("title")).isEqualTo("cost and sales by month: North");
    XDDFChartData data =
        workbook().getSheetAt(0).getDrawingPatriarch().getCharts().get(0).getChartSeries().get(0);
    assertThat(data.getSeriesCount()).isEqualTo(2);
    assertThat(data.getSeries(0).getCategoryData().getPointAt(0)).isEqualTo("Jan");
    assertThat(data.getSeries(0).getValuesData().getPointAt(2).doubleValue()).isEqualTo(7.5);
    assertThat(call(excel, "rows", "charts.xlsx", chart.get("sheet")))
        .endsWith(record("month", "Mar", "sales", 7.5, "cost", null));
  }

  @Test
  void aRecordGivesOneBarForEachNumericField() throws Exception {
    assertThat(day("Monday").get("title")).isEqualTo("Monday");
    assertThat(call(excel, "rows", "charts.xlsx", "Monday"))
        .containsExactly(record("field", "sales", "value", 3), record("field", "cost", "value", 2));
  }

  @Test
  void theSameDataInAnyOrderIsOneChartAndWritesNothingAgain() throws Exception {
    Row chart = chart(MONTHS, "month");
    Row slide = call(ppt, "include", chart, "deck.pptx").get(0);
    List<Object> files = List.of(fileKey("charts.xlsx"), fileKey("deck.pptx"));
    excel = new ExcelKind().open(config());
    Row again =
        chart(
            List.of(
                MONTHS.get(2),
                MONTHS.get(0),
                record("cost", 2.0, "sales", 5, "region", "North", "month", "Jan")),
            "month");
    assertThat(again).isEqualTo(chart);
    assertThat(call(ppt, "include", again, "deck.pptx")).containsExactly(slide);
    assertThat(List.of(fileKey("charts.xlsx"), fileKey("deck.pptx"))).isEqualTo(files);
  }

  @Test
  void chartsAreValidOfficeXml() throws Exception {
    List<Row> days =
        IntStream.range(0, 20).mapToObj(i -> record("day", i, "n", i == 5 ? null : i)).toList();
    for (Row chart : List.of(chart(MONTHS, "month"), day("A"), chart(days, "day"))) {
      call(ppt, "include", chart, "deck.pptx");
    }
    List<XmlObject> parts = new ArrayList<>();
    deck().getCharts().forEach(chart -> parts.add(chart.getCTChart()));

    workbook()
        .forEach(
            sheet ->
                parts.add(
                    ((XSSFSheet) sheet).getDrawingPatriarch().getCharts().get(0).getCTChart()));
    List<XmlError> errors = new ArrayList<>();
    parts.forEach(part -> part.validate(new XmlOptions().setErrorListener(errors)));
    assertThat(parts).hasSize(6);
    assertThat(errors).isEmpty();
  }

  @Test
  void aChartsIdIsTheSameInEveryRelease() throws Exception {
    assertThat(chart(MONTHS, "month").get("id")).isEqualTo("c1496e2d581cd2b6fe81bb");
  }

  @Test
  void slidesFollowTheCallsAndABadCallFailsAlone() throws Exception {
    List<Arguments> calls =
        Stream.of(day("B"), record("no", "chart"), day("A"), day("B"))
            .map(chart -> Arguments.of(chart, "deck"))
            .toList();
    List<Recorded> results = batch(ppt, "include", calls);
    assertThat(results.get(1).faults()).singleElement().asString().contains("expected a chart");
    assertThat(results.get(3).rows()).isEqualTo(results.get(0).rows());
    assertThat(titles()).containsExactly("B", "A");
    XSLFChart editable = deck().getCharts().get(0);
    assertThat(editable.getCTChartSpace().isSetExternalData()).isTrue();
    assertThat(editable.getWorkbook().getSheet("Data").getRow(1).getCell(1).getNumericCellValue())
        .isEqualTo(3);
    assertThat(folder.toFile().list()).containsOnly("charts.xlsx", "deck.pptx");
  }

  @Test
  void whatWasInAFileStays() throws Exception {
    XSSFWorkbook mine = new XSSFWorkbook();
    append(mine.createSheet("A"), "mine", "=1+1");
    Files.setPosixFilePermissions(
        save(mine, "charts.xlsx"), PosixFilePermissions.fromString("rw-r-----"));
    XMLSlideShow show = new XMLSlideShow();
    show.createSlide(show.getSlideMasters().get(0).getSlideLayouts()[0])
        .getPlaceholder(0)
        .setText("Mine");
    saveDeck(show);

    Row chart = day("A");
    assertThat(call(ppt, "include", chart, "deck.pptx").get(0).get("number")).isEqualTo(2L);
    assertThat(titles()).containsExactly("Mine", "A");
    assertThat(chart.get("sheet")).isEqualTo("A (2)");
    assertThat(workbook().getSheet("A").getRow(0).getCell(1).getCellFormula()).isEqualTo("1+1");
    assertThat(Files.getPosixFilePermissions(folder.resolve("charts.xlsx"))).hasSize(3);
  }

  @Test
  void aFileOfOverAThousandPartsTakesMoreCharts() throws Exception {
    batch(
        excel,
        "chart",
        IntStream.range(0, 210)
            .mapToObj(i -> Arguments.of("charts", record("day", "x", "n", i), "day"))
            .toList());
    assertThat(day("x").get("sheet")).isEqualTo("x (211)");
  }

  private void saveDeck(XMLSlideShow show) throws IOException {
    try (OutputStream stream = Files.newOutputStream(folder.resolve("deck.pptx"))) {
      show.write(stream);
    }
  }

  @Test
  void aDeletedChartComesBackAndARenamedOneIsFound() throws Exception {
    for (String name : List.of("A", "B", "C")) {
      call(ppt, "include", day(name), "deck.pptx");
    }
    XSSFWorkbook edited = workbook();
    edited.removeSheetAt(0);
    edited.setSheetName(0, "Bob's");
    save(edited, "charts.xlsx");
    XMLSlideShow show = deck();
    show.removeSlide(0);
    saveDeck(show);

    assertThat(day("B").get("sheet")).isEqualTo("Bob's");
    call(ppt, "include", day("A"), "deck.pptx");
    assertThat(workbook().getNumberOfSheets()).isEqualTo(3);
    assertThat(titles()).containsExactly("B", "C", "A");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "=SUM(A1:A9)",
        "'a/b:[c]*?'",
        "<b>&\"_x0041_",
        "History",
        "A1",
        "2024",
        "😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀 long"
      })
  void textStaysText(String text) throws Exception {
    Row chart = chart(List.of(record("k", text, text, 1)), "k");
    XSSFSheet sheet = workbook().getSheet((String) chart.get("sheet"));
    for (var cell : List.of(sheet.getRow(0).getCell(1), sheet.getRow(1).getCell(0))) {
      assertThat(cell.getCellType()).isEqualTo(CellType.STRING);
      assertThat(cell.getStringCellValue()).isEqualTo(text);
    }
    assertThat(day(text)).isEqualTo(day(text));
    call(ppt, "include", day(text), "deck.pptx");
    assertThat(titles()).containsExactly(text);
  }

  @Test
  void dataThatCannotBeChartedCreatesNoFile() {
    assertThatThrownBy(() -> chart(List.of(), "day")).hasMessageContaining("no rows");
    assertThatThrownBy(() -> chart(5, "day")).hasMessageContaining("a record");
    assertThatThrownBy(() -> chart(record("day", "x"), "day"))
        .hasMessageContaining("nothing to chart");
    assertThatThrownBy(() -> chart(MONTHS, "moth")).hasMessageContaining("\"month\"");
    assertThatThrownBy(() -> chart(Collections.nCopies(10_001, MONTHS.get(0)), "month"))
        .hasMessageContaining("at most 10000 points");
    assertThat(folder).isEmptyDirectory();
  }

  @Test
  void twoSourcesThatWriteOneFileLoseNothing() throws Exception {
    List<Row> charts = List.of(day("A"), day("B"), day("C"), day("D"));
    charts.parallelStream()
        .forEach(
            chart ->
                assertDoesNotThrow(
                    () -> call(new PptKind().open(config()), "include", chart, "deck.pptx")));
    assertThat(titles()).containsExactlyInAnyOrder("A", "B", "C", "D");
  }

  @Test
  void aReplacementYieldsToAnotherWriterAndClearsWhatAKillLeft() throws IOException {
    Path file = Files.writeString(folder.resolve("f"), "old");
    Files.createFile(folder.resolve(".carpool-999999999-" + UUID.randomUUID() + ".tmp"));
    try (Replacement next = new Replacement(file)) {
      Files.writeString(file, "theirs");
      assertThat(next.commit(new byte[1])).isFalse();
    }
    assertThat(file).hasContent("theirs");
    assertThat(folder.toFile().list()).containsOnly("f");
  }
}
