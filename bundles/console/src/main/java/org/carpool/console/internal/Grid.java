package org.carpool.console.internal;

import java.util.Arrays;
import java.util.List;
import java.util.StringJoiner;
import org.carpool.api.Values;
import org.jspecify.annotations.Nullable;

/** Lines values up in columns for a terminal. */
final class Grid {
  /** A longer cell is printed whole, but does not widen its column. */
  private static final int MAX_WIDTH = 60;

  private Grid() {}

  /** A header, a rule and the rows. Numbers stand to the right. */
  static String draw(List<String> columns, List<? extends List<? extends @Nullable Object>> rows) {
    if (columns.isEmpty()) {
      return "";
    }
    int[] widths = columns.stream().mapToInt(column -> width(printable(column))).toArray();
    for (List<? extends @Nullable Object> row : rows) {
      for (int i = 0; i < widths.length; i++) {
        widths[i] = Math.max(widths[i], Math.min(MAX_WIDTH, width(printable(row.get(i)))));
      }
    }
    StringBuilder grid = new StringBuilder(line(columns, widths));
    grid.append(line(Arrays.stream(widths).mapToObj("-"::repeat).toList(), widths));
    rows.forEach(row -> grid.append(line(row, widths)));
    return grid.toString();
  }

  private static String line(List<? extends @Nullable Object> row, int[] widths) {
    StringJoiner line = new StringJoiner("  ");
    for (int i = 0; i < widths.length; i++) {
      String cell = printable(row.get(i));
      String padding = " ".repeat(Math.max(0, widths[i] - width(cell)));
      line.add(row.get(i) instanceof Number ? padding + cell : cell + padding);
    }
    return line.toString().stripTrailing() + "\n";
  }

  /** Text with control characters is quoted, so that data cannot drive the terminal. */
  static String printable(@Nullable Object value) {
    String text = Values.text(value);
    return text.chars().anyMatch(Character::isISOControl) ? Values.print(text) : text;
  }

  private static int width(String text) {
    return text.codePointCount(0, text.length());
  }
}
