package org.carpool.office.internal.chart;

import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Objects;
import org.apache.poi.ss.util.CellRangeAddress;
import org.apache.poi.ss.util.CellReference;
import org.apache.poi.xddf.usermodel.XDDFColor;
import org.apache.poi.xddf.usermodel.XDDFLineProperties;
import org.apache.poi.xddf.usermodel.XDDFSolidFillProperties;
import org.apache.poi.xddf.usermodel.chart.AxisCrossBetween;
import org.apache.poi.xddf.usermodel.chart.AxisPosition;
import org.apache.poi.xddf.usermodel.chart.AxisTickLabelPosition;
import org.apache.poi.xddf.usermodel.chart.AxisTickMark;
import org.apache.poi.xddf.usermodel.chart.BarDirection;
import org.apache.poi.xddf.usermodel.chart.BarGrouping;
import org.apache.poi.xddf.usermodel.chart.ChartTypes;
import org.apache.poi.xddf.usermodel.chart.DisplayBlanks;
import org.apache.poi.xddf.usermodel.chart.Grouping;
import org.apache.poi.xddf.usermodel.chart.LegendPosition;
import org.apache.poi.xddf.usermodel.chart.MarkerStyle;
import org.apache.poi.xddf.usermodel.chart.XDDFBarChartData;
import org.apache.poi.xddf.usermodel.chart.XDDFCategoryAxis;
import org.apache.poi.xddf.usermodel.chart.XDDFChart;
import org.apache.poi.xddf.usermodel.chart.XDDFChartAxis;
import org.apache.poi.xddf.usermodel.chart.XDDFChartData;
import org.apache.poi.xddf.usermodel.chart.XDDFDataSourcesFactory;
import org.apache.poi.xddf.usermodel.chart.XDDFLineChartData;
import org.apache.poi.xddf.usermodel.chart.XDDFValueAxis;
import org.carpool.api.Type;
import org.jspecify.annotations.Nullable;
import org.openxmlformats.schemas.drawingml.x2006.chart.CTDLbls;
import org.openxmlformats.schemas.drawingml.x2006.chart.CTPlotArea;

/** Draws a native chart over the cells that {@link ChartTable} writes. */
final class ChartDrawing {
  /** Colours that stay apart for colour-blind readers too. */
  private static final List<String> COLOURS =
      List.of("0072B2", "E69F00", "009E73", "CC79A7", "56B4E9", "D55E00", "666666", "F0E442");

  private static final String GRID_COLOUR = "D9D9D9";
  private static final int MAX_MARKERS = 60;
  private static final int MAX_LABELLED_BARS = 12;
  private static final int BAR_GAP_PERCENT = 60;

  private ChartDrawing() {}

  /**
   * Draws all but the title.
   *
   * @param points the size of the lettering
   */
  static void draw(Chart chart, XDDFChart canvas, String sheet, int points) {
    XDDFCategoryAxis across = canvas.createCategoryAxis(AxisPosition.BOTTOM);
    XDDFValueAxis up = canvas.createValueAxis(AxisPosition.LEFT);
    XDDFChartData data =
        canvas.createData(chart.line() ? ChartTypes.LINE : ChartTypes.BAR, across, up);
    data.setVaryColors(false);
    if (data instanceof XDDFBarChartData bars) {
      bars.setBarDirection(BarDirection.COL);
      bars.setBarGrouping(BarGrouping.CLUSTERED);
      bars.setGapWidth(BAR_GAP_PERCENT);
    } else {
      ((XDDFLineChartData) data).setGrouping(Grouping.STANDARD);
    }
    for (int i = 0; i < chart.series().size(); i++) {
      addSeries(chart, i, data, sheet);
    }
    styleAxes(chart, across, up);
    CTPlotArea plot = canvas.getCTChart().getPlotArea();
    plot.getValAxArray(0).getNumFmt().setSourceLinked(false);
    if (!chart.line() && chart.points().size() * chart.series().size() <= MAX_LABELLED_BARS) {
      for (int i = 0; i < chart.series().size(); i++) {
        showValues(plot.getBarChartArray(0).getSerArray(i).addNewDLbls(), chart, i);
      }
    }
    if (chart.series().size() > 1) {
      canvas.getOrAddLegend().setPosition(LegendPosition.BOTTOM);
      canvas.getOrAddLegend().setOverlay(false);
    }
    canvas.displayBlanksAs(DisplayBlanks.GAP);
    canvas.getCTChartSpace().addNewRoundedCorners().setVal(false);
    var lettering = canvas.getCTChartSpace().addNewTxPr();
    lettering.addNewBodyPr();
    lettering.addNewP().addNewPPr().addNewDefRPr().setSz(points * 100);
  }

  private static void addSeries(Chart chart, int position, XDDFChartData data, String sheet) {
    int rows = chart.points().size();
    String[] labels = chart.points().stream().map(Chart.Point::label).toArray(String[]::new);
    @Nullable Double[] values = new Double[rows];
    for (int i = 0; i < rows; i++) {
      Number value = chart.points().get(i).values().get(position);
      values[i] = value == null ? null : value.doubleValue();
    }
    XDDFChartData.Series series =
        data.addSeries(
            XDDFDataSourcesFactory.fromArray(labels, column(sheet, rows, 0), 0),
            XDDFDataSourcesFactory.fromArray(
                values, column(sheet, rows, position + 1), position + 1));
    series.setTitle(
        Chart.printable(chart.series().get(position)),
        new CellReference(sheet, 0, position + 1, true, true));
    String colour = COLOURS.get(position % COLOURS.size());
    if (series instanceof XDDFLineChartData.Series line) {
      line.setSmooth(false);
      line.setLineProperties(stroke(colour, 2.25));
      // A value between two gaps shows only as a marker.
      boolean gaps = Arrays.asList(values).contains(null);
      line.setMarkerStyle(gaps && rows <= MAX_MARKERS ? MarkerStyle.CIRCLE : MarkerStyle.NONE);
    } else {
      series.setFillProperties(fill(colour));
      ((XDDFBarChartData.Series) series).setInvertIfNegative(false);
    }
    series.plot();
  }

  /** A bar beside a much longer one would show nothing else. Excel takes a missing flag as set. */
  private static void showValues(CTDLbls labels, Chart chart, int series) {
    boolean whole =
        chart.points().stream().allMatch(point -> Type.INTEGER.admits(point.values().get(series)));
    labels.addNewNumFmt().setFormatCode(whole ? "#,##0" : "General");
    labels.getNumFmt().setSourceLinked(false);
    labels.addNewShowLegendKey().setVal(false);
    labels.addNewShowVal().setVal(true);
    labels.addNewShowCatName().setVal(false);
    labels.addNewShowSerName().setVal(false);
    labels.addNewShowPercent().setVal(false);
    labels.addNewShowBubbleSize().setVal(false);
  }

  private static String column(String sheet, int rows, int column) {
    return new CellRangeAddress(1, rows, column, column).formatAsString(sheet, true);
  }

  private static void styleAxes(Chart chart, XDDFCategoryAxis across, XDDFValueAxis up) {
    if (!chart.axis().isEmpty()) {
      across.setTitle(chart.axis());
      if (chart.series().size() == 1) {
        up.setTitle(Chart.printable(chart.series().get(0)));
      }
    }
    across.setTickLabelPosition(AxisTickLabelPosition.LOW);
    up.setCrossBetween(AxisCrossBetween.BETWEEN);
    up.getOrAddMajorGridProperties().setLineProperties(stroke(GRID_COLOUR, 0.75));
    for (XDDFChartAxis axis : List.of(across, up)) {
      axis.setMajorTickMark(AxisTickMark.NONE);
      axis.getOrAddShapeProperties().setLineProperties(stroke(GRID_COLOUR, 0.75));
    }
    double[] values =
        chart.points().stream()
            .flatMap(point -> point.values().stream())
            .filter(Objects::nonNull)
            .mapToDouble(Number::doubleValue)
            .toArray();
    double low = Arrays.stream(values).min().orElse(0);
    double high = Arrays.stream(values).max().orElse(0);
    up.setNumberFormat(
        high - low >= 100 || (!chart.line() && Math.max(high, -low) >= 100) ? "#,##0" : "General");
    // A bar's length misleads unless it starts at zero, and Excel would cut the axis.
    if (!chart.line() && low >= 0) {
      up.setMinimum(0);
    } else if (!chart.line() && high <= 0) {
      up.setMaximum(0);
    }
  }

  private static XDDFSolidFillProperties fill(String colour) {
    return new XDDFSolidFillProperties(XDDFColor.from(HexFormat.of().parseHex(colour)));
  }

  private static XDDFLineProperties stroke(String colour, double width) {
    XDDFLineProperties stroke = new XDDFLineProperties(fill(colour));
    stroke.setWidth(width);
    return stroke;
  }
}
