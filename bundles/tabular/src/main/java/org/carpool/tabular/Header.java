package org.carpool.tabular;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.carpool.api.CarpoolException;
import org.jspecify.annotations.Nullable;

/**
 * The row that names the columns, found below any titles.
 *
 * @param row its number; 0 if the table has none
 */
record Header(long row, List<String> cells) {
  private static final int SAMPLED_ROWS = 100;
  private static final int MAX_PREAMBLE = 10;
  private static final Pattern YEAR = Pattern.compile("(1[89]|2[01])\\d\\d");

  private static final class Line {
    final long number;
    final @Nullable Object[] cells;
    final int filled;

    Line(long number, @Nullable Object[] cells) {
      this.number = number;
      this.cells = cells;
      this.filled = Cells.filled(cells);
    }

    Header asHeader() {
      return new Header(number, Arrays.stream(cells).map(Cells::text).toList());
    }
  }

  static Header find(Grid grid, Origin origin) throws IOException {
    long given = origin.options().get(TableOptions.HEADER_ROW).map(Long::parseLong).orElse(-1L);
    List<Line> lines = new ArrayList<>();
    grid.scan(
        (number, cells) -> {
          if (number >= given && !Cells.isEmpty(cells)) {
            lines.add(new Line(number, cells));
          }
          return lines.size() < SAMPLED_ROWS;
        });
    if (given > 0 && (lines.isEmpty() || lines.get(0).number != given)) {
      throw origin.refusal(given, "it is empty, but the key \"header.row\" names it");
    } else if (lines.isEmpty()) {
      throw CarpoolException.badArgument(
          origin.place() + " is empty. A table needs at least a header");
    } else if (given == 0) {
      return new Header(0, Collections.nCopies(lines.get(0).cells.length, ""));
    } else if (given > 0) {
      return lines.get(0).asHeader();
    }
    int first = 0;
    while (isAboveHeader(lines.subList(first, lines.size()), origin)) {
      first++;
    }
    Line header = lines.get(first);
    if (looksLikeData(lines.subList(first, lines.size()))) {
      throw origin.refusal(
          header.number,
          "this looks like data, not like column names. Set the key \"header.row\" to the header's number, or to 0 if there is none"
              + (origin.isText() && first > 0 ? "; or else set the key \"delimiter\"" : ""));
    } else if (first > 0) {
      origin.note(
          header.number,
          "this is taken for the header, and what is above it is left out. The key \"header.row\" changes that");
    }
    return header.asHeader();
  }

  /** Whether the first line is a title, a remark or a row of group names. */
  private static boolean isAboveHeader(List<Line> lines, Origin origin) {
    Line line = lines.get(0);
    int fuller = 1;
    while (fuller < lines.size() && lines.get(fuller).filled <= line.filled) {
      fuller++;
    }
    if (fuller == lines.size()) {
      return (lines.size() > 1 && isRemark(line.cells)) || isInPreamble(lines);
    }
    List<Line> rest = lines.subList(fuller, lines.size());
    Line next = rest.get(0);
    long single = rest.stream().filter(other -> other.cells.length == 1).count();
    if (line.cells.length == 1
        && origin.isText()
        && (single * 2 > rest.size() || (rest.size() == 1 && fuller > 1))) {
      // This is a table of one column, where one row holds the delimiter.
      return false;
    } else if (headsValues(lines) && line.filled > 1 && !headsValues(rest)) {
      return false;
    } else if (headsValues(rest)
        && (fuller == 1 || !headsValues(lines) || next.number > line.number + fuller)) {
      return true;
    }
    // With no types to go by, only a line far emptier than the next full one is a title.
    boolean setApart = next.number > line.number + fuller;
    boolean narrow = origin.isText() && line.cells.length < next.cells.length;
    boolean labels = Arrays.stream(next.cells).noneMatch(Header::isValue);
    return line.filled == 1
        ? narrow
            || setApart
            || (next.filled > 2 && fuller == 1)
            || (labels && line.cells[0] != null && fuller == 1)
        : labels && (setApart || (fuller == 1 && line.filled * 2 <= next.filled));
  }

  /** Whether a block without numbers, as wide as the table, ends at an empty row above a header. */
  private static boolean isInPreamble(List<Line> lines) {
    for (int i = 1; i + 1 < lines.size() && i <= MAX_PREAMBLE; i++) {
      if (Arrays.stream(lines.get(i - 1).cells)
          .anyMatch(cell -> isValue(cell) && !isYear(cell) && !isDate(Cells.text(cell)))) {
        return false;
      } else if (lines.get(i).number > lines.get(i - 1).number + 1) {
        return lines.get(i).filled == lines.get(0).filled
            && lines.get(i + 1).number == lines.get(i).number + 1
            && !headsValues(lines)
            && headsValues(lines.subList(i, lines.size()));
      }
    }
    return false;
  }

  /** Whether the line is one cell that starts with a hash and a space. */
  static boolean isRemark(@Nullable Object[] cells) {
    return cells.length == 1 && cells[0] instanceof String text && text.startsWith("# ");
  }

  /** Whether the first line holds only labels, one of them above a column of numbers or dates. */
  private static boolean headsValues(List<Line> lines) {
    @Nullable Object[] cells = lines.get(0).cells;
    if (Arrays.stream(cells).anyMatch(cell -> isValue(cell) && !isYear(cell))) {
      return false;
    }
    for (int i = 0; i < cells.length; i++) {
      int position = i;
      List<Object> below =
          lines.stream()
              .skip(1)
              .<Object>map(line -> Cells.at(line.cells, position))
              .filter(Objects::nonNull)
              .toList();
      if (cells[i] != null && !below.isEmpty() && below.stream().allMatch(Header::isValue)) {
        return true;
      }
    }
    return false;
  }

  /** Years may be names, and so may a run of dates or of numbers that count up. */
  private static boolean looksLikeData(List<Line> lines) {
    @Nullable Object[] cells = lines.get(0).cells;
    List<String> values =
        Arrays.stream(cells)
            .filter(Header::isValue)
            .filter(cell -> !isYear(cell))
            .map(Cells::text)
            .toList();
    boolean dates = values.size() > 2 && values.stream().allMatch(Header::isDate);
    boolean counting =
        values.size() > 1
            && values.size() < cells.length
            && IntStream.of(0, 1)
                .anyMatch(
                    from ->
                        values.equals(
                            IntStream.range(from, from + values.size())
                                .mapToObj(Integer::toString)
                                .toList()));
    if (values.isEmpty() || dates || counting) {
      return false;
    }
    @Nullable Object[] below = lines.get(Math.min(1, lines.size() - 1)).cells;
    return IntStream.range(0, cells.length)
        .noneMatch(i -> cells[i] != null && !isValue(cells[i]) && isValue(Cells.at(below, i)));
  }

  private static boolean isYear(@Nullable Object cell) {
    return YEAR.matcher(Cells.text(cell)).matches();
  }

  private static boolean isValue(@Nullable Object cell) {
    if (!(cell instanceof String)) {
      return cell != null;
    }
    String text = Cells.text(cell);
    return Notation.POINT.parse(text) != null || Notation.COMMA.parse(text) != null || isDate(text);
  }

  private static boolean isDate(String text) {
    return DateOrder.DMY.parse(text) != null || DateOrder.MDY.parse(text) != null;
  }

  /** Whether a row is this header again, as in files that were joined. */
  boolean isRepeatedBy(@Nullable Object[] other) {
    for (int i = 0; i < cells.size(); i++) {
      if (!cells.get(i).equals(Cells.text(Cells.at(other, i)))) {
        return false;
      }
    }
    return row > 0 && cells.size() > 1;
  }

  /** Distinct names for the columns at some positions. An empty one is named after its rank. */
  List<String> names(List<Integer> positions) {
    List<String> typed =
        cells.stream()
            .map(cell -> cell.replaceAll("\\h*[\\t\\v][\\h\\v]*|[\\h&&[^ ]]", " "))
            .toList();
    Set<String> reserved = new HashSet<>(typed);
    Set<String> names = new LinkedHashSet<>();
    for (int position : positions) {
      String own = position < typed.size() ? typed.get(position) : "";
      String base = own.isEmpty() ? "column_" + (names.size() + 1) : own;
      String name = base;
      for (int copy = 2;
          names.contains(name) || (!name.equals(own) && reserved.contains(name));
          copy++) {
        name = base + "_" + copy;
      }
      names.add(name);
    }
    return List.copyOf(names);
  }
}
