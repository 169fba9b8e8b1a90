package org.carpool.office.internal.chart;

import java.time.DayOfWeek;
import java.time.LocalDateTime;
import java.time.Month;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import org.carpool.api.Bag;
import org.carpool.api.CarpoolException;
import org.carpool.api.ErrorCode;
import org.carpool.api.Names;
import org.carpool.api.Row;
import org.carpool.api.Type;
import org.carpool.api.Values;
import org.jspecify.annotations.Nullable;

/** Makes a chart of a record or a set. The same data gives the same chart, in whatever order. */
final class ChartDesign {
  /** More numbers or dates than this on the x-axis read better as a line. */
  private static final int MAX_BARS = 12;

  private static final int MAX_NAMED = 3;

  private ChartDesign() {}

  static Chart of(@Nullable Object data, String field) {
    if (data instanceof Row record) {
      return ofRecord(record, resolve(field, record));
    } else if (!(data instanceof Bag bag)
        || !bag.elements().stream().allMatch(Row.class::isInstance)) {
      throw CarpoolException.badArgument("a chart's data has to be a record, or a set of records");
    } else if (bag.size() == 0) {
      throw CarpoolException.badArgument("there are no rows to chart");
    } else {
      List<Row> rows = bag.sortedElements().stream().map(Row.class::cast).toList();
      return ofRows(rows, resolve(field, rows.get(0)));
    }
  }

  private static String resolve(String field, Row row) {
    return Names.resolve(field, row.schema().names(), "field", ErrorCode.BAD_ARGUMENT);
  }

  private static Chart ofRecord(Row record, String field) {
    List<Chart.Point> bars =
        numericFields(List.of(record), field).stream()
            .map(
                name ->
                    new Chart.Point(
                        Chart.printable(name),
                        Collections.singletonList(Chart.plotted(record.get(name)))))
            .toList();
    Object subject = record.get(field);
    String title =
        Chart.printable(
            subject == null
                ? field
                : subject instanceof Number || subject instanceof Boolean
                    ? field + " " + label(subject)
                    : label(subject));
    return new Chart(title, "", false, List.of("value"), bars);
  }

  private static Chart ofRows(List<Row> rows, String field) {
    Set<String> names = Set.copyOf(rows.get(0).schema().names());
    if (rows.stream()
        .anyMatch(
            row ->
                row.schema().size() != names.size() || !names.containsAll(row.schema().names()))) {
      throw CarpoolException.badArgument(
          "the records of a chart's data must all have the same fields");
    }
    List<String> series = numericFields(rows, field);
    List<Chart.Point> points =
        rows.stream()
            .sorted(order(rows, field))
            .map(row -> Chart.Point.of(label(row.get(field)), row, series))
            .toList();
    boolean continuous =
        rows.stream()
            .map(row -> Type.of(row.get(field)).family())
            .allMatch(type -> type == Type.DECIMAL || type == Type.TIMESTAMP);
    return new Chart(
        Chart.printable(title(rows, field, series)),
        Chart.printable(field),
        continuous && rows.size() > MAX_BARS,
        series,
        points);
  }

  /** The fields that hold a number in some row, and nothing else in any. */
  private static List<String> numericFields(List<Row> rows, String except) {
    List<String> fields =
        rows.get(0).schema().names().stream()
            .filter(name -> !name.equals(except))
            .filter(name -> rows.stream().anyMatch(row -> row.get(name) != null))
            .filter(name -> rows.stream().allMatch(row -> Type.DECIMAL.admits(row.get(name))))
            .toList();
    if (fields.isEmpty()) {
      throw CarpoolException.badArgument(
          "there is nothing to chart: no field other than "
              + Values.print(except)
              + " holds numbers");
    }
    return fields;
  }

  /** Such as "sales by month: North", where North is what every row has in a text field. */
  private static String title(List<Row> rows, String field, List<String> series) {
    Row first = rows.get(0);
    String shared =
        first.schema().names().stream()
            .sorted()
            .filter(name -> !name.equals(field) && first.get(name) instanceof String)
            .filter(
                name ->
                    rows.stream().allMatch(row -> Objects.equals(row.get(name), first.get(name))))
            .limit(MAX_NAMED)
            .map(name -> label(first.get(name)))
            .collect(Collectors.joining(", "));
    List<String> sorted = series.stream().sorted().toList();
    int last = sorted.size() - 1;
    String what =
        last == 0
            ? sorted.get(0)
            : last >= MAX_NAMED
                ? "values"
                : String.join(", ", sorted.subList(0, last)) + " and " + sorted.get(last);
    return what + " by " + field + (shared.isEmpty() ? "" : ": " + shared);
  }

  /** By value, but English weekdays and months as in the calendar. */
  private static Comparator<Row> order(List<Row> rows, String field) {
    for (Enum<?>[] calendar : List.of(DayOfWeek.values(), Month.values())) {
      if (rows.stream().allMatch(row -> rank(calendar, row.get(field)) >= 0)) {
        return Comparator.comparingInt(row -> rank(calendar, row.get(field)));
      }
    }
    return (left, right) -> Values.compare(left.get(field), right.get(field));
  }

  private static int rank(Enum<?>[] calendar, @Nullable Object value) {
    for (int i = 0; i < calendar.length; i++) {
      if (value instanceof String text
          && text.length() >= 3
          && calendar[i].name().regionMatches(true, 0, text, 0, text.length())) {
        return i;
      }
    }
    return -1;
  }

  private static String label(@Nullable Object value) {
    if (value == null) {
      return "(none)";
    }
    Object plain = Values.key(value);
    return plain instanceof LocalDateTime
        ? Values.text(plain).replaceFirst("T00:00:00$|:00$", "").replace('T', ' ')
        : Values.text(plain);
  }
}
