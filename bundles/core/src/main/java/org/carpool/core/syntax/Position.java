package org.carpool.core.syntax;

/** A place in a text. Lines and columns count from 1. */
public record Position(int line, int column) {
  /** The place of all that stands in an invariant, so that equal parts are equal records. */
  public static final Position NONE = new Position(0, 0);

  /** This place in a longer text, in which its own text starts at the given place. */
  public Position within(int firstLine, int firstColumn) {
    return new Position(line + firstLine - 1, line == 1 ? column + firstColumn - 1 : column);
  }

  @Override
  public String toString() {
    return "line " + line + ", column " + column;
  }
}
