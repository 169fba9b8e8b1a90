package org.carpool.itests.experiment;

import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Font;
import java.awt.Rectangle;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.text.DecimalFormat;
import java.text.DecimalFormatSymbols;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import org.apache.batik.svggen.SVGGraphics2D;
import org.jfree.chart.JFreeChart;
import org.jfree.chart.axis.LogAxis;
import org.jfree.chart.axis.NumberAxis;
import org.jfree.chart.axis.NumberTickUnit;
import org.jfree.chart.axis.ValueAxis;
import org.jfree.chart.plot.XYPlot;
import org.jfree.chart.renderer.xy.XYLineAndShapeRenderer;
import org.jfree.data.xy.XYSeries;
import org.jfree.data.xy.XYSeriesCollection;

/** A line chart, written as SVG with its points beside it as CSV. */
public final class Plot {
  private static final Rectangle SIZE = new Rectangle(640, 400);
  private static final int[] COLORS = {
    0x0072B2, 0xD55E00, 0x009E73, 0xCC79A7, 0xE69F00, 0x56B4E9, 0x000000, 0x999999
  };

  private final String title;
  private final String xLabel;
  private final String yLabel;
  private final Map<String, XYSeries> lines = new LinkedHashMap<>();
  private double xBase;
  private double yBase;

  public Plot(String title, String xLabel, String yLabel) {
    this.title = title;
    this.xLabel = xLabel;
    this.yLabel = yLabel;
  }

  /** Makes the x-axis logarithmic, with a tick at each power of the base. */
  public Plot logX(double base) {
    xBase = base;
    return this;
  }

  public Plot logY() {
    yBase = 10;
    return this;
  }

  public void add(String line, double x, double y) {
    lines.computeIfAbsent(line, XYSeries::new).add(x, y);
  }

  /** Writes NAME.svg and NAME.csv. */
  public void write(Path folder, String name) throws IOException {
    Files.createDirectories(folder);
    List<String> csv = new ArrayList<>(List.of("series,\"" + xLabel + "\",\"" + yLabel + "\""));
    XYSeriesCollection data = new XYSeriesCollection();
    XYLineAndShapeRenderer renderer = new XYLineAndShapeRenderer();
    for (XYSeries line : lines.values()) {
      renderer.setSeriesPaint(
          data.getSeriesCount(), new Color(COLORS[data.getSeriesCount() % COLORS.length]));
      renderer.setSeriesStroke(data.getSeriesCount(), new BasicStroke(1.6f));
      data.addSeries(line);
      for (int i = 0; i < line.getItemCount(); i++) {
        csv.add(
            "\""
                + line.getKey()
                + "\","
                + number().format(line.getX(i))
                + ","
                + number().format(line.getY(i)));
      }
    }
    Files.write(folder.resolve(name + ".csv"), csv);
    XYPlot plot = new XYPlot(data, axis(xLabel, xBase), axis(yLabel, yBase), renderer);
    JFreeChart chart = new JFreeChart(title, new Font(Font.SANS_SERIF, Font.BOLD, 14), plot, true);
    chart.setBackgroundPaint(Color.WHITE);
    try (Writer out = Files.newBufferedWriter(folder.resolve(name + ".svg"))) {
      SVGGraphics2D svg =
          new SVGGraphics2D(
              DocumentBuilderFactory.newInstance().newDocumentBuilder().newDocument());
      svg.getGeneratorContext().setPrecision(1);
      svg.setSVGCanvasSize(SIZE.getSize());
      chart.draw(svg, SIZE);
      svg.stream(out, true);
    } catch (ParserConfigurationException e) {
      throw new IllegalStateException(e);
    }
  }

  private static ValueAxis axis(String label, double base) {
    if (base == 0) {
      return new NumberAxis(label);
    }
    LogAxis axis = new LogAxis(label);
    axis.setBase(base);
    axis.setTickUnit(new NumberTickUnit(1));
    axis.setNumberFormatOverride(number());
    return axis;
  }

  private static DecimalFormat number() {
    return new DecimalFormat("0.####", DecimalFormatSymbols.getInstance(Locale.ROOT));
  }
}
