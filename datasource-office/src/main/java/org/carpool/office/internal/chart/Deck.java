package org.carpool.office.internal.chart;

import java.awt.Dimension;
import java.awt.geom.Rectangle2D;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.poi.openxml4j.exceptions.InvalidFormatException;
import org.apache.poi.sl.usermodel.Placeholder;
import org.apache.poi.util.Units;
import org.apache.poi.xslf.usermodel.SlideLayout;
import org.apache.poi.xslf.usermodel.XMLSlideShow;
import org.apache.poi.xslf.usermodel.XSLFChart;
import org.apache.poi.xslf.usermodel.XSLFGroupShape;
import org.apache.poi.xslf.usermodel.XSLFRelation;
import org.apache.poi.xslf.usermodel.XSLFShape;
import org.apache.poi.xslf.usermodel.XSLFSheet;
import org.apache.poi.xslf.usermodel.XSLFSlide;
import org.apache.poi.xslf.usermodel.XSLFSlideLayout;
import org.apache.poi.xslf.usermodel.XSLFSlideMaster;
import org.apache.poi.xslf.usermodel.XSLFTextShape;
import org.apache.poi.xssf.usermodel.XSSFWorkbook;
import org.carpool.api.Row;
import org.carpool.api.Schema;
import org.carpool.api.Type;
import org.jspecify.annotations.Nullable;
import org.openxmlformats.schemas.presentationml.x2006.main.CTShape;

/** A presentation. A chart's id is in the name of its frame, which office programs keep. */
final class Deck implements ChartFile {
  static final Schema SLIDE =
      Schema.builder()
          .add("file", Type.TEXT)
          .add("number", Type.INTEGER)
          .add("title", Type.TEXT)
          .add("chart", Type.TEXT)
          .build();

  private static final String MARK = "Carpool chart ";
  private static final String DATA_SHEET = "Data";
  private static final double WIDESCREEN = 4.0 / 3;
  private static final double MARGIN = 0.05;
  private static final int LETTERING = 14;
  private static final int SHORT_TITLE = 45;
  private static final int LONG_TITLE = 110;

  private final String file;
  private final XMLSlideShow show;
  private final List<Row> slides = new ArrayList<>();
  private final Map<String, Row> byChart = new HashMap<>();
  private boolean changed;

  Deck(String file, @Nullable InputStream existing) throws IOException {
    this.file = file;
    show = existing == null ? widescreen() : new XMLSlideShow(existing);
    for (XSLFSlide slide : show.getSlides()) {
      list(slide, chartIds(slide.getShapes()).toList());
    }
  }

  /** POI's blank deck is 4:3. */
  private static XMLSlideShow widescreen() {
    XMLSlideShow show = new XMLSlideShow();
    Dimension page = show.getPageSize();
    show.setPageSize(new Dimension((int) Math.round(page.width * WIDESCREEN), page.height));
    XSLFSlideMaster master = show.getSlideMasters().get(0);
    for (XSLFSheet sheet :
        Stream.concat(Stream.of(master), Arrays.stream(master.getSlideLayouts())).toList()) {
      for (XSLFShape shape : sheet.getShapes()) {
        if (shape instanceof XSLFTextShape box
            && ((CTShape) box.getXmlObject()).getSpPr().isSetXfrm()) {
          Rectangle2D old = box.getAnchor();
          box.setAnchor(
              new Rectangle2D.Double(
                  old.getX() * WIDESCREEN,
                  old.getY(),
                  old.getWidth() * WIDESCREEN,
                  old.getHeight()));
        }
      }
    }
    return show;
  }

  private static Stream<String> chartIds(List<XSLFShape> shapes) {
    return shapes.stream()
        .flatMap(
            shape ->
                shape instanceof XSLFGroupShape group
                    ? chartIds(group.getShapes())
                    : Stream.ofNullable(shape.getShapeName())
                        .filter(name -> name.startsWith(MARK))
                        .map(name -> name.substring(MARK.length())));
  }

  private Row list(XSLFSlide slide, List<String> charts) {
    XSLFTextShape heading = heading(slide);
    Row row =
        Row.of(
            SLIDE,
            file,
            slides.size() + 1,
            heading == null ? null : heading.getText(),
            charts.isEmpty() ? null : charts.get(0));
    slides.add(row);
    charts.forEach(id -> byChart.putIfAbsent(id, row));
    return row;
  }

  private static @Nullable XSLFTextShape heading(XSLFSheet sheet) {
    return Arrays.stream(sheet.getPlaceholders())
        .filter(
            shape ->
                shape.getPlaceholder() == Placeholder.TITLE
                    || shape.getPlaceholder() == Placeholder.CENTERED_TITLE)
        .findFirst()
        .orElse(null);
  }

  List<Row> slides() {
    return List.copyOf(slides);
  }

  @Override
  public Row add(Chart chart) {
    String id = chart.id();
    Row known = byChart.get(id);
    if (known != null) {
      return known;
    }
    changed = true;
    XSLFSlide slide = show.createSlide(layout());
    double top = addTitle(slide, chart.title());
    XSLFChart canvas = show.createChart();
    ChartDrawing.draw(chart, canvas, DATA_SHEET, LETTERING);
    canvas.setAutoTitleDeleted(true);
    embedData(chart, canvas);
    Dimension page = show.getPageSize();
    // Unlike the rest of POI's slide model, this method takes English Metric Units.
    slide.addChart(
        canvas,
        new Rectangle2D.Double(
            Units.toEMU(page.width * MARGIN),
            Units.toEMU(top),
            Units.toEMU(page.width * (1 - 2 * MARGIN)),
            Units.toEMU(page.height * (1 - MARGIN) - top)));
    var frames = slide.getXmlObject().getCSld().getSpTree().getGraphicFrameList();
    var frame = frames.get(frames.size() - 1).getNvGraphicFramePr().getCNvPr();
    frame.setName(MARK + id);
    frame.setDescr(chart.title());
    return list(slide, List.of(id));
  }

  /** The deck's own "Title Only" layout, or else the plainest that has a title. */
  private XSLFSlideLayout layout() {
    return show.getSlideMasters().stream()
        .flatMap(master -> Arrays.stream(master.getSlideLayouts()))
        .min(
            Comparator.comparing(
                    (XSLFSlideLayout layout) -> layout.getType() != SlideLayout.TITLE_ONLY)
                .thenComparing(layout -> layout.getPlaceholder(Placeholder.TITLE) == null)
                .thenComparingInt(layout -> layout.getPlaceholders().length))
        .orElseThrow();
  }

  /** Returns where the room below the title starts. */
  private double addTitle(XSLFSlide slide, String title) {
    XSLFTextShape heading = heading(slide);
    for (XSLFShape shape : List.copyOf(slide.getShapes())) {
      if (!shape.equals(heading)) {
        slide.removeShape(shape);
      }
    }
    if (heading == null) {
      heading = slide.createTextBox();
      heading.setPlaceholder(Placeholder.TITLE);
    }
    Dimension page = show.getPageSize();
    Rectangle2D place = heading.getAnchor();
    if (place == null || place.isEmpty() || place.getMaxY() > page.height / 3.0) {
      place =
          new Rectangle2D.Double(
              page.width * MARGIN,
              page.height * MARGIN,
              page.width * (1 - 2 * MARGIN),
              page.height / 6.0);
      heading.setAnchor(place);
    }
    heading
        .setText(title)
        .setFontSize(
            title.length() <= SHORT_TITLE ? 32.0 : title.length() <= LONG_TITLE ? 24.0 : 16.0);
    return place.getMaxY();
  }

  /** The workbook behind "Edit Data". */
  private void embedData(Chart chart, XSLFChart canvas) {
    try (XSSFWorkbook data = new XSSFWorkbook()) {
      new ChartTable(data).write(chart, data.createSheet(DATA_SHEET));
      canvas.setChartIndex(
          show.getPackage().getUnusedPartIndex(XSLFRelation.WORKBOOK.getDefaultFileName()));
      canvas.saveWorkbook(data);
    } catch (IOException | InvalidFormatException e) {
      throw new IllegalStateException(e);
    }
  }

  @Override
  public boolean isChanged() {
    return changed;
  }

  @Override
  public void write(OutputStream stream) throws IOException {
    show.write(stream);
  }

  @Override
  public void close() {
    show.getPackage().revert();
  }
}
