package org.carpool.core.syntax;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Takes the name and the plain constants out of a request's text in one quick pass, without parsing
 * it. It may take for a constant what is none, so the first text of each shape has to be parsed,
 * and its constants found at {@link #positions}.
 */
public final class LiftConstants {
  private static final char NAME = 0;
  private static final char TEXT = 1;
  private static final char NUMBER = 2;
  private static final int MAX_DIGITS = 18;

  /**
   * A text taken apart.
   *
   * @param shape the text with a mark in place of its name and of each constant
   * @param name null unless it was lifted
   */
  public record Lifted(String shape, @Nullable String name, List<Object> constants) {}

  private final String text;

  /** The text, which the shape overwrites from the front. */
  private final char[] units;

  private final List<Object> constants = new ArrayList<>(4);
  private final @Nullable List<Integer> offsets;
  private int read;
  private int written;

  private LiftConstants(String text, @Nullable List<Integer> offsets) {
    this.text = text;
    this.units = text.toCharArray();
    this.offsets = offsets;
  }

  /** Null if the text holds a char that would pass for a mark. */
  public static @Nullable Lifted from(String text) {
    return new LiftConstants(text, null).lift();
  }

  /** Where each lifted constant begins. */
  public static List<Position> positions(String text) {
    List<Integer> offsets = new ArrayList<>();
    new LiftConstants(text, offsets).lift();
    List<Position> positions = new ArrayList<>();
    int line = 1;
    int lineStart = 0;
    int passed = 0;
    for (int offset : offsets) {
      for (; passed < offset; passed++) {
        if (Lexer.endsLine(text, passed)) {
          line++;
          lineStart = passed + 1;
        }
      }
      positions.add(new Position(line, offset - lineStart + 1));
    }
    return positions;
  }

  private @Nullable Lifted lift() {
    if (text.indexOf(NAME) >= 0 || text.indexOf(TEXT) >= 0 || text.indexOf(NUMBER) >= 0) {
      return null;
    }
    int neck = text.indexOf(":-");
    String name = neck < 0 ? null : liftName();
    // A constant in the head is the name of a column.
    keep(neck < 0 ? 0 : neck + 2);
    while (read < units.length) {
      char unit = units[read];
      if (unit == '"') {
        liftText();
      } else if (unit == '#') {
        keep(endOfLine());
      } else if ((isDigit(unit) || unit == '-') && (read == 0 || !isWord(text.charAt(read - 1)))) {
        liftNumber();
      } else {
        units[written++] = unit;
        read++;
      }
    }
    return new Lifted(new String(units, 0, written), name, constants);
  }

  private @Nullable String liftName() {
    int end = 0;
    while (units[end] < 128 && isWord(units[end])) {
      end++;
    }
    // The word "in" may start a call.
    if (end == 0 || isDigit(units[0]) || (end == 2 && text.startsWith("in"))) {
      return null;
    }
    read = end;
    units[written++] = NAME;
    return text.substring(0, end);
  }

  private void liftText() {
    int end = read + 1;
    boolean plain = true;
    while (end < units.length && units[end] != '"') {
      plain &= units[end] != '\\' && units[end] != '\n' && units[end] != '\r';
      end += units[end] == '\\' ? 2 : 1;
    }
    boolean isName = (read > 0 && text.charAt(read - 1) == '.') || at(end + 1) == ':';
    if (plain && end < units.length && !isName) {
      replace(end + 1, TEXT, text.substring(read + 1, end));
    } else {
      keep(Math.min(units.length, end + 1));
    }
  }

  private void liftNumber() {
    int first = units[read] == '-' ? read + 1 : read;
    int point = skipDigits(first);
    int end = at(point) == '.' && isDigit(at(point + 1)) ? skipDigits(point + 1) : point;
    if (point == first || end - first > MAX_DIGITS || isWord(at(end))) {
      keep(end);
    } else if (end == point) {
      replace(end, NUMBER, Long.parseLong(text, read, end, 10));
    } else {
      replace(end, NUMBER, new BigDecimal(units, read, end - read));
    }
  }

  private int skipDigits(int from) {
    int end = from;
    while (isDigit(at(end))) {
      end++;
    }
    return end;
  }

  private int endOfLine() {
    int end = read;
    while (end < units.length && !Lexer.endsLine(text, end)) {
      end++;
    }
    return end;
  }

  private void keep(int end) {
    System.arraycopy(units, read, units, written, end - read);
    written += end - read;
    read = end;
  }

  private void replace(int end, char mark, Object constant) {
    if (offsets != null) {
      offsets.add(read);
    }
    constants.add(constant);
    units[written++] = mark;
    read = end;
  }

  private char at(int offset) {
    return offset < units.length ? units[offset] : ' ';
  }

  private static boolean isDigit(char unit) {
    return unit >= '0' && unit <= '9';
  }

  private static boolean isWord(char unit) {
    return unit == '_' || Character.isLetterOrDigit(unit);
  }
}
