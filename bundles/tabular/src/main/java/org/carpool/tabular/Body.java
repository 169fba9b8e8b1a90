package org.carpool.tabular;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import org.carpool.api.Values;
import org.jspecify.annotations.Nullable;

/** The rows below a header, without empty ones, remarks and repeated headers. */
final class Body {
  private static final Pattern TOTAL =
      Pattern.compile(
          "(?i)((grand )?totals?|sum|summe|gesamt(summe|ergebnis)?|totaal|totale|total général|suma|summa):?");

  private final Grid grid;
  private final Origin origin;
  private final Header header;
  private final List<ColumnProfile> profiles = new ArrayList<>();
  private long rows;
  private long end = Long.MAX_VALUE;
  private long shortRows;
  private long firstShortRow;
  private long lastRow;
  private @Nullable Object[] last = {};

  private Body(Grid grid, Origin origin, Header header) {
    this.grid = grid;
    this.origin = origin;
    this.header = header;
  }

  /** Reads every row, to profile the columns. */
  static Body survey(Grid grid, Origin origin, Header header) throws IOException {
    Body body = new Body(grid, origin, header);
    body.widen(header.cells().size());
    body.scan(body::hold);
    body.finish();
    return body;
  }

  void scan(Grid.Visitor visitor) throws IOException {
    boolean wide = origin.isText() && header.cells().size() > 1;
    grid.scan(
        (number, cells) -> {
          if (number <= header.row()
              || Cells.isEmpty(cells)
              || (wide && Header.isRemark(cells))
              || header.isRepeatedBy(cells)) {
            return true;
          }
          return number < end && visitor.row(number, cells);
        });
  }

  List<ColumnProfile> profiles() {
    return profiles;
  }

  long rows() {
    return rows;
  }

  /** Profiles one row behind, since the last may turn out to hold totals. */
  private boolean hold(long number, @Nullable Object[] cells) {
    addLast();
    last = cells;
    lastRow = number;
    return true;
  }

  private void addLast() {
    if (lastRow == 0) {
      return;
    }
    int width = header.cells().size();
    if (origin.isText() && last.length < width && shortRows++ == 0) {
      firstShortRow = lastRow;
    }
    for (int i = 0; i < last.length; i++) {
      Object cell = last[i];
      if (cell != null) {
        if (i >= width && origin.isText()) {
          throw origin.refusal(
              lastRow,
              "there are %d cells, but the header has %d. Put quotes around a cell that holds %s, or set the key \"delimiter\" or \"header.row\""
                  .formatted(last.length, width, Values.print(String.valueOf(origin.delimiter()))));
        }
        widen(i + 1);
        profiles.get(i).add(lastRow, cell);
      }
    }
    rows++;
  }

  private void widen(int width) {
    while (profiles.size() < width) {
      profiles.add(new ColumnProfile());
    }
  }

  private void finish() throws IOException {
    String setting = origin.options().get(TableOptions.TOTAL_ROW).orElse("");
    boolean labelled =
        rows > 0
            && Arrays.stream(last)
                .filter(Objects::nonNull)
                .limit(1)
                .anyMatch(cell -> TOTAL.matcher(Cells.text(cell)).matches());
    if (setting.equals("skip") && lastRow > 0) {
      end = lastRow;
    } else if (setting.isEmpty() && labelled && lastHoldsSums()) {
      end = lastRow;
      origin.note(lastRow, "this row of totals is left out. Set the key \"total.row\" to keep it");
    } else {
      if (setting.isEmpty() && labelled) {
        origin.note(
            lastRow,
            "this is kept as data, as it is not the sum of the rows above. Set the key \"total.row\" to skip or keep");
      }
      addLast();
    }
    if (shortRows > 0 && firstShortRow == lastRow && rows > 1) {
      throw origin.refusal(
          lastRow,
          "the last row has only %d of %d cells, as if the file were cut off. Complete or remove it, or set the key \"total.row\" to skip"
              .formatted(last.length, header.cells().size()));
    } else if (shortRows > 0) {
      origin.note(
          firstShortRow,
          "%d of the rows from here on have fewer cells than the header. Their last columns are null"
              .formatted(shortRows));
    }
  }

  /** Whether the last row has numbers, and each is its column's sum, give or take rounding. */
  private boolean lastHoldsSums() throws IOException {
    Map<Reading, Integer> positions = new LinkedHashMap<>();
    for (int i = 0; i < Math.min(last.length, profiles.size()); i++) {
      for (Reading reading : profiles.get(i).candidates()) {
        if (last[i] != null && reading.parse(last[i]) instanceof Number) {
          positions.put(reading, i);
        }
      }
    }
    Map<Reading, Double> sums = new HashMap<>();
    scan(
        (number, cells) -> {
          positions.forEach(
              (reading, position) ->
                  sums.merge(
                      reading,
                      number < lastRow
                          ? number(reading, Cells.at(cells, position))
                          : -number(reading, last[position]),
                      Double::sum));
          return true;
        });
    Set<Integer> unmatched = new HashSet<>(positions.values());
    positions.forEach(
        (reading, position) -> {
          double tolerance = 1e-4 * Math.abs(number(reading, last[position])) + 1e-9;
          if (Math.abs(sums.getOrDefault(reading, 0.0)) <= tolerance) {
            unmatched.remove(position);
          }
        });
    return !positions.isEmpty() && unmatched.isEmpty();
  }

  private static double number(Reading reading, @Nullable Object cell) {
    return cell != null && reading.parse(cell) instanceof Number number ? number.doubleValue() : 0;
  }
}
