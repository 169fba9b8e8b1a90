package org.carpool.office.internal.chart;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.List;
import java.util.StringJoiner;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.carpool.api.Bag;
import org.carpool.api.CarpoolException;
import org.carpool.api.ErrorCode;
import org.carpool.api.Row;
import org.carpool.api.Schema;
import org.carpool.api.Type;
import org.carpool.api.Values;
import org.jspecify.annotations.Nullable;

/**
 * What a chart shows. As a value it carries all of that, so that a deck needs no access to the
 * workbook.
 *
 * @param axis the name of the x-axis; empty for the bars of one record
 * @param line whether it is drawn as lines rather than as bars
 */
record Chart(String title, String axis, boolean line, List<String> series, List<Point> points) {
  static final int MAX_POINTS = 10_000;
  static final int MAX_SERIES = 255;
  static final int MAX_VALUES = 50_000;

  static final Schema SCHEMA =
      Schema.builder()
          .add("id", Type.TEXT)
          .add("file", Type.TEXT)
          .add("sheet", Type.TEXT)
          .add("title", Type.TEXT)
          .add("kind", Type.TEXT)
          .add("axis", Type.TEXT)
          .add("points", Type.SET)
          .build();

  private static final Schema POINT =
      Schema.builder()
          .add("position", Type.INTEGER)
          .add("label", Type.TEXT)
          .add("values", Type.RECORD)
          .build();

  /** Files hold ids, so the way to compute one can change only together with this prefix. */
  private static final String ID_VERSION = "c1";

  private static final int ID_BYTES = 10;
  private static final int MAX_TEXT_LENGTH = 250;
  private static final Pattern UNPRINTABLE = Pattern.compile("[\\p{Cc}\\p{Cs}\\ufffe\\uffff]");

  /** A place on the x-axis, with a finite number or null for each series. */
  record Point(String label, List<@Nullable Number> values) {
    static Point of(String label, Row row, List<String> series) {
      List<@Nullable Number> values = new ArrayList<>();
      series.forEach(name -> values.add(plotted(row.get(name))));
      return new Point(printable(label), values);
    }
  }

  Chart {
    if (points.size() > MAX_POINTS
        || series.size() > MAX_SERIES
        || points.size() * series.size() > MAX_VALUES) {
      throw new CarpoolException(
          ErrorCode.TOO_LARGE,
          "a chart takes at most %d points, %d series and %d values, not %d points in %d series"
              .formatted(MAX_POINTS, MAX_SERIES, MAX_VALUES, points.size(), series.size()));
    }
  }

  /** Text that an office document can hold, on one line. */
  static String printable(String text) {
    return shortened(UNPRINTABLE.matcher(text).replaceAll(" "), MAX_TEXT_LENGTH);
  }

  /** At most so many UTF-16 units, and never half a character. */
  static String shortened(String text, int length) {
    if (text.length() <= length) {
      return text;
    }
    return text.substring(
            0, Character.isLowSurrogate(text.charAt(length - 1)) ? length - 2 : length - 1)
        + "…";
  }

  /** A field's value as a chart plots it. */
  static @Nullable Number plotted(@Nullable Object value) {
    return value instanceof Number number && Double.isFinite(number.doubleValue())
        ? (Number) Values.key(number)
        : null;
  }

  /** Equal for charts that show the same, whatever the order of their series. */
  String id() {
    StringJoiner content =
        new StringJoiner(",").add(Values.print(title)).add(Values.print(axis)).add(kind());
    points.forEach(point -> content.add(Values.print(point.label)));
    for (String name : series.stream().sorted().toList()) {
      int position = series.indexOf(name);
      content.add(Values.print(name));
      points.forEach(point -> content.add(Values.text(point.values.get(position))));
    }
    try {
      byte[] digest =
          MessageDigest.getInstance("SHA-256").digest(content.toString().getBytes(UTF_8));
      return ID_VERSION + HexFormat.of().formatHex(digest, 0, ID_BYTES);
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException(e);
    }
  }

  /** About how much XML the chart and its cells take. */
  long xmlBytes() {
    return 5_000 + 150L * points.size() * series.size();
  }

  private String kind() {
    return line ? "line" : "bar";
  }

  Row toValue(String file, String sheet) {
    Schema.Builder fields = Schema.builder();
    series.forEach(name -> fields.add(name, Type.DECIMAL));
    Schema values = fields.build();
    List<Row> rows =
        IntStream.range(0, points.size())
            .mapToObj(
                i ->
                    Row.of(
                        POINT,
                        i + 1,
                        points.get(i).label,
                        Row.of(values, points.get(i).values.toArray())))
            .toList();
    return Row.of(SCHEMA, id(), file, sheet, title, kind(), axis, Bag.of(rows));
  }

  /** Reads what {@link #toValue} made, also after it has been through JSON. */
  static Chart fromValue(@Nullable Object value) {
    List<Row> rows =
        field(value, "points", Bag.class).elements().stream()
            .sorted(
                Comparator.comparingLong(
                    point -> field(point, "position", Number.class).longValue()))
            .map(Row.class::cast)
            .toList();
    if (rows.isEmpty()) {
      throw notAChart();
    }
    List<String> series = field(rows.get(0), "values", Row.class).schema().names();
    List<Point> points = new ArrayList<>();
    for (Row row : rows) {
      Row values = field(row, "values", Row.class);
      if (series.isEmpty() || !values.schema().names().containsAll(series)) {
        throw notAChart();
      }
      points.add(Point.of(field(row, "label", String.class), values, series));
    }
    return new Chart(
        printable(field(value, "title", String.class)),
        printable(field(value, "axis", String.class)),
        field(value, "kind", String.class).equals("line"),
        series,
        points);
  }

  private static <T> T field(@Nullable Object record, String name, Class<T> type) {
    if (record instanceof Row row
        && row.schema().names().contains(name)
        && type.isInstance(row.get(name))) {
      return type.cast(requireNonNull(row.get(name)));
    }
    throw notAChart();
  }

  private static CarpoolException notAChart() {
    return CarpoolException.badArgument(
        "expected a chart, as the call \"chart\" of an excel source returns it");
  }
}
