package org.carpool.tabular;

import org.carpool.api.CarpoolException;

/**
 * Where a grid comes from, as its messages and its ambiguities need to know.
 *
 * @param delimiter that of a text file, or {@link #SHEET}
 */
record Origin(String place, char delimiter, TableOptions options) {
  static final char SHEET = 0;

  boolean isText() {
    return delimiter != SHEET;
  }

  String at(long row) {
    return place + (isText() ? ", line " : ", row ") + row;
  }

  CarpoolException refusal(long row, String message) {
    return CarpoolException.badArgument(at(row) + ": " + message);
  }

  void note(long row, String message) {
    options.note(at(row) + ": " + message);
  }
}
