package org.carpool.sql.internal.session;

import org.carpool.api.sql.SqlLexer;

/** The text of a Query message, which is taken apart one statement at a time. */
final class Script {
  private final String text;
  private final SqlLexer tokens;
  private int from;
  private int offset;

  /**
   * One statement.
   *
   * @param offset how many characters stand before it
   */
  record Part(String text, int offset) {}

  Script(String text) {
    this.text = text;
    tokens = new SqlLexer(text);
    skipEmptyStatements();
  }

  boolean hasNext() {
    return tokens.kind() != SqlLexer.Kind.END;
  }

  Part next() {
    while (hasNext() && !tokens.is(";")) {
      tokens.advance();
    }
    Part part = new Part(text.substring(from, Math.min(text.length(), tokens.start() + 1)), offset);
    skipEmptyStatements();
    return part;
  }

  private void skipEmptyStatements() {
    while (tokens.is(";")) {
      offset += text.codePointCount(from, tokens.start() + 1);
      from = tokens.start() + 1;
      tokens.advance();
    }
  }
}
