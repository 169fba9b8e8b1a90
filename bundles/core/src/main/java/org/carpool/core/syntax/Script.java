package org.carpool.core.syntax;

import java.util.ArrayList;
import java.util.List;
import org.carpool.api.agent.Request;

/** Cuts a file into its requests without parsing them, so that an error costs only its own. */
public final class Script {
  private Script() {}

  /** The requests, each knowing where it starts. Comments and empty requests are left out. */
  public static List<Request> split(String text) {
    List<Request> requests = new ArrayList<>();
    int line = 1;
    int lineStart = 0;
    int start = -1;
    int end = 0;
    Position first = Position.NONE;
    for (int offset = 0; offset <= text.length(); offset++) {
      char unit = offset < text.length() ? text.charAt(offset) : ';';
      if (unit == ';') {
        if (start >= 0) {
          requests.add(
              Request.of(text.substring(start, end)).startingAt(first.line(), first.column()));
        }
        start = -1;
      } else if (Lexer.endsLine(text, offset)) {
        line++;
        lineStart = offset + 1;
      } else if (unit == '#') {
        while (offset + 1 < text.length() && !Lexer.endsLine(text, offset + 1)) {
          offset++;
        }
      } else if (!Lexer.isBlank(unit)) {
        if (start < 0) {
          start = offset;
          first = new Position(line, offset - lineStart + 1);
        }
        offset = unit == '"' ? closingQuote(text, offset) : offset;
        end = offset + 1;
      }
    }
    return requests;
  }

  /** A string that is never closed must not swallow the semicolon after it. */
  private static int closingQuote(String text, int opening) {
    boolean escaped = false;
    for (int i = opening + 1; i < text.length() && !Lexer.endsLine(text, i); i++) {
      if (text.charAt(i) == '"' && !escaped) {
        return i;
      }
      escaped = !escaped && text.charAt(i) == '\\';
    }
    return opening;
  }
}
