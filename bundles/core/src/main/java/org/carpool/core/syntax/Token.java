package org.carpool.core.syntax;

/**
 * A word, literal or symbol.
 *
 * @param text a symbol in its ASCII spelling, a string without its quotes, else as it was typed
 * @param start the offset of its first char
 * @param end the offset after its last char
 */
record Token(Kind kind, String text, Position position, int start, int end) {
  enum Kind {
    WORD,
    VARIABLE,
    PARAMETER,
    STRING,
    NUMBER,
    SYMBOL,
    END
  }

  /** Whether this is the given symbol or keyword. */
  boolean is(String spelling) {
    return (kind == Kind.SYMBOL || kind == Kind.WORD) && text.equals(spelling);
  }

  boolean isName() {
    return kind == Kind.WORD || kind == Kind.VARIABLE || kind == Kind.STRING;
  }
}
