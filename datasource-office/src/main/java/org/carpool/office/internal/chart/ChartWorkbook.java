package org.carpool.office.internal.chart;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.List;
import org.apache.poi.ss.usermodel.Name;
import org.apache.poi.ss.util.CellReference;
import org.apache.poi.xssf.usermodel.XSSFChart;
import org.apache.poi.xssf.usermodel.XSSFDrawing;
import org.apache.poi.xssf.usermodel.XSSFSheet;
import org.apache.poi.xssf.usermodel.XSSFWorkbook;
import org.carpool.api.Row;
import org.jspecify.annotations.Nullable;

/**
 * A workbook with a sheet for each chart. A defined name, which office programs keep and adjust,
 * ties the chart's id to its sheet.
 */
final class ChartWorkbook implements ChartFile {
  private static final String MARK = "carpool_";
  private static final int MAX_SHEET_NAME = 31;
  private static final int COLUMNS = 11;
  private static final int ROWS = 24;
  private static final int LETTERING = 11;
  private static final double TITLE_LETTERING = 14;

  private final String file;
  private final XSSFWorkbook workbook;
  private @Nullable ChartTable table;

  ChartWorkbook(String file, @Nullable InputStream existing) throws IOException {
    this.file = file;
    workbook = existing == null ? new XSSFWorkbook() : new XSSFWorkbook(existing);
  }

  @Override
  public Row add(Chart chart) {
    String mark = MARK + chart.id();
    for (Name name : List.copyOf(workbook.getNames(mark))) {
      XSSFSheet sheet = name.isDeleted() ? null : workbook.getSheet(name.getSheetName());
      if (sheet != null
          && sheet.getDrawingPatriarch() != null
          && !sheet.getDrawingPatriarch().getCharts().isEmpty()) {
        return chart.toValue(file, sheet.getSheetName());
      }
      workbook.removeName(name);
    }
    XSSFSheet sheet = workbook.createSheet(freeName(chart.title()));
    if (table == null) {
      table = new ChartTable(workbook);
    }
    table.write(chart, sheet);
    draw(chart, sheet);
    Name name = workbook.createName();
    name.setNameName(mark);
    name.setRefersToFormula(
        new CellReference(sheet.getSheetName(), 0, 0, true, true).formatAsString());
    return chart.toValue(file, sheet.getSheetName());
  }

  private static void draw(Chart chart, XSSFSheet sheet) {
    int left = chart.series().size() + 2;
    XSSFDrawing drawing = sheet.createDrawingPatriarch();
    XSSFChart canvas =
        drawing.createChart(drawing.createAnchor(0, 0, 0, 0, left, 1, left + COLUMNS, 1 + ROWS));
    ChartDrawing.draw(chart, canvas, sheet.getSheetName(), LETTERING);
    canvas.setTitleText(chart.title());
    canvas.setTitleOverlay(false);
    canvas.getFormattedTitle().getParagraph(0).getTextRuns().get(0).setFontSize(TITLE_LETTERING);
    sheet.setFitToPage(true);
    sheet.getPrintSetup().setLandscape(true);
    sheet.getPrintSetup().setFitHeight((short) 0);
  }

  /** Excel forbids some characters in a sheet's name, and keeps "History" for itself. */
  private String freeName(String title) {
    String base = title.replaceAll("[\\\\/?*:\\[\\]'!\\s]+", " ").strip();
    for (int copy = 1; ; copy++) {
      String suffix = copy == 1 ? "" : " (" + copy + ")";
      String name =
          Chart.shortened(base.isEmpty() ? "Chart" : base, MAX_SHEET_NAME - suffix.length())
              + suffix;
      if (workbook.getSheet(name) == null && !name.equalsIgnoreCase("History")) {
        return name;
      }
    }
  }

  @Override
  public boolean isChanged() {
    return table != null;
  }

  @Override
  public void write(OutputStream stream) throws IOException {
    workbook.write(stream);
  }

  @Override
  public void close() {
    workbook.getPackage().revert();
  }
}
