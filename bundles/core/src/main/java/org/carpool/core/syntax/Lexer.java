package org.carpool.core.syntax;

import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.carpool.api.ErrorCode;
import org.carpool.api.Values;

/** Cuts text into tokens, one at a time. */
final class Lexer {
  private static final List<String> SYMBOLS =
      List.of(
          ":-", "=>", "<=", ">=", "!=", "<>", "(", ")", ",", ":", ".", "&", "=", "<", ">", ";", "[",
          "]");
  private static final Map<Character, String> GLYPHS =
      Map.of(
          '≠',
          "!=",
          '≤',
          "<=",
          '≥',
          ">=",
          '⟹',
          "=>",
          '⇒',
          "=>",
          '⊆',
          "subset",
          '∪',
          "union",
          '∩',
          "intersect",
          '∧',
          "and",
          '∨',
          "or");
  private static final Pattern NUMBER = Pattern.compile("-?\\d+(\\.\\d+)?([eE][+-]?\\d+)?[KM]?");
  private static final Pattern PLAIN_NAME = Pattern.compile("[\\p{L}_][\\p{L}\\p{Nd}_]*");
  private static final String ESCAPES = "\"\\/bfnrt";
  private static final String ESCAPED = "\"\\/\b\f\n\r\t";

  private final String text;
  private int offset;
  private int line = 1;
  private int lineStart;

  Lexer(String text) {
    this.text = text;
  }

  /** A name as it has to be written: in quotes unless it is a plain word. */
  static String spell(String name) {
    return PLAIN_NAME.matcher(name).matches() ? name : Values.print(name);
  }

  /** Also a no-break space, and a byte-order mark that an editor left. */
  static boolean isBlank(char unit) {
    return Character.isWhitespace(unit) || Character.isSpaceChar(unit) || unit == '\uFEFF';
  }

  /** Whether a line ends with the char at an offset: LF, or a CR without one. */
  static boolean endsLine(String text, int offset) {
    char unit = text.charAt(offset);
    return unit == '\n' || (unit == '\r' && !text.startsWith("\n", offset + 1));
  }

  Token next() {
    skipBlanks();
    Position position = here();
    int start = offset;
    if (offset == text.length()) {
      return new Token(Token.Kind.END, "", position, start, start);
    }
    int first = text.codePointAt(offset);
    if (first == '"') {
      String value = string(position);
      return new Token(Token.Kind.STRING, value, position, start, offset);
    }
    Token.Kind kind;
    if (first == '$') {
      offset++;
      if (!skipWord()) {
        throw fault(position, "a parameter needs a name after the $");
      }
      kind = Token.Kind.PARAMETER;
    } else if (Character.isLetter(first) || first == '_') {
      skipWord();
      kind = Character.isUpperCase(first) ? Token.Kind.VARIABLE : Token.Kind.WORD;
      while (kind == Token.Kind.VARIABLE && text.startsWith("'", offset)) {
        offset++;
      }
    } else if (first == '-' || (first >= '0' && first <= '9')) {
      skipNumber(position);
      kind = Token.Kind.NUMBER;
    } else {
      String symbol = symbol(position);
      return new Token(Token.Kind.SYMBOL, symbol, position, start, offset);
    }
    return new Token(kind, text.substring(start, offset), position, start, offset);
  }

  private Position here() {
    return new Position(line, offset - lineStart + 1);
  }

  private void skipBlanks() {
    boolean comment = false;
    for (; offset < text.length(); offset++) {
      char unit = text.charAt(offset);
      if (endsLine(text, offset)) {
        comment = false;
        line++;
        lineStart = offset + 1;
      } else if (unit == '#') {
        comment = true;
      } else if (!comment && !isBlank(unit)) {
        return;
      }
    }
  }

  private boolean skipWord() {
    int start = offset;
    while (offset < text.length()) {
      int point = text.codePointAt(offset);
      if (!Character.isLetterOrDigit(point) && point != '_') {
        break;
      }
      offset += Character.charCount(point);
    }
    return offset > start;
  }

  private void skipNumber(Position position) {
    Matcher number = NUMBER.matcher(text).region(offset, text.length());
    if (!number.lookingAt()) {
      throw fault(position, "a - has to start a number. Put other text in double quotes");
    }
    offset = number.end();
    if (skipWord() || text.startsWith("-", offset) || text.startsWith("/", offset)) {
      throw fault(position, "this is no number. Put text and dates in double quotes");
    }
  }

  private String symbol(Position position) {
    String glyph = GLYPHS.get(text.charAt(offset));
    if (glyph != null) {
      offset++;
      return glyph;
    }
    for (String symbol : SYMBOLS) {
      if (text.startsWith(symbol, offset)) {
        offset += symbol.length();
        return symbol;
      }
    }
    String found = Character.toString(text.codePointAt(offset));
    String advice = "'‘’“”„".contains(found) ? ". Text goes in straight double quotes" : "";
    throw fault(position, "unexpected character " + Values.print(found) + advice);
  }

  private String string(Position position) {
    StringBuilder value = new StringBuilder();
    offset++;
    while (offset < text.length() && !endsLine(text, offset)) {
      char unit = text.charAt(offset);
      if (unit == '"') {
        offset++;
        return value.toString();
      } else if (unit == '\\') {
        value.append(escape());
      } else {
        value.append(unit);
        offset++;
      }
    }
    throw fault(position, "this string has no closing quote on its line");
  }

  private char escape() {
    String rest = text.substring(offset + 1, Math.min(text.length(), offset + 6));
    int simple = rest.isEmpty() ? -1 : ESCAPES.indexOf(rest.charAt(0));
    if (simple >= 0) {
      offset += 2;
      return ESCAPED.charAt(simple);
    } else if (rest.matches("u\\p{XDigit}{4}")) {
      offset += 6;
      return (char) Integer.parseInt(rest.substring(1), 16);
    }
    throw fault(here(), "unknown escape in a string. Write a backslash as \\\\");
  }

  private static Fault fault(Position position, String reason) {
    return new Fault(ErrorCode.SYNTAX, position, reason);
  }
}
