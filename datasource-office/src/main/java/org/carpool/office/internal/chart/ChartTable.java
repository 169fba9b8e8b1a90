package org.carpool.office.internal.chart;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.apache.poi.ss.usermodel.Cell;
import org.apache.poi.ss.usermodel.CellStyle;
import org.apache.poi.ss.usermodel.Font;
import org.apache.poi.ss.usermodel.Sheet;
import org.apache.poi.ss.usermodel.Workbook;

/** Writes the cells that a chart is drawn from: labels in the first column, then the series. */
final class ChartTable {
  private static final int UNITS_PER_CHARACTER = 256;
  private static final int MIN_WIDTH = 10;
  private static final int MAX_WIDTH = 40;
  private static final Pattern LIKE_ESCAPE = Pattern.compile("_(?=x\\p{XDigit}{4}_)");

  private final CellStyle label;
  private final CellStyle heading;

  /** The quote prefix keeps text such as =A1 text even when somebody edits its cell. */
  ChartTable(Workbook workbook) {
    label = workbook.createCellStyle();
    label.setQuotePrefixed(true);
    Font bold = workbook.createFont();
    bold.setBold(true);
    heading = workbook.createCellStyle();
    heading.setQuotePrefixed(true);
    heading.setFont(bold);
  }

  void write(Chart chart, Sheet sheet) {
    List<String> names = new ArrayList<>(chart.series());
    names.add(0, chart.axis().isEmpty() ? "field" : chart.axis());
    var header = sheet.createRow(0);
    int longestLabel =
        chart.points().stream().mapToInt(point -> point.label().length()).max().orElse(0);
    for (int column = 0; column < names.size(); column++) {
      setText(header.createCell(column), Chart.printable(names.get(column)), heading);
      int width = Math.max(names.get(column).length(), column == 0 ? longestLabel : 0) + 2;
      sheet.setColumnWidth(
          column, UNITS_PER_CHARACTER * Math.max(MIN_WIDTH, Math.min(MAX_WIDTH, width)));
    }
    for (int i = 0; i < chart.points().size(); i++) {
      Chart.Point point = chart.points().get(i);
      var line = sheet.createRow(i + 1);
      setText(line.createCell(0), point.label(), label);
      for (int column = 0; column < point.values().size(); column++) {
        Number value = point.values().get(column);
        if (value != null) {
          line.createCell(column + 1).setCellValue(value.doubleValue());
        }
      }
    }
  }

  private static void setText(Cell cell, String text, CellStyle style) {
    cell.setCellValue(LIKE_ESCAPE.matcher(text).replaceAll("_x005F_"));
    cell.setCellStyle(style);
  }
}
