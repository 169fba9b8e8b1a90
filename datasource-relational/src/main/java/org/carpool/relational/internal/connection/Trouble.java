package org.carpool.relational.internal.connection;

import java.sql.SQLException;
import java.util.Set;

/** What a database's failure means for the read that met it. */
public enum Trouble {
  /** No connection can be made. */
  UNREACHABLE,
  /** The connection broke; another may work. */
  LOST,
  /** The statement was in something's way, and may work if it is sent again. */
  PASSING,
  /** A column's type does not take a value, or cannot be compared with it. */
  REFUSED_VALUE,
  /** The driver will not hold any more of the result. */
  OVERSIZED,
  OTHER;

  /**
   * A division by zero, or a bad logarithm or power, comes from a view and never from a constant.
   */
  private static final Set<String> OF_ARITHMETIC = Set.of("22012", "2201E", "2201F");

  /** By the classes of SQLSTATE that the standard defines. */
  public static Trouble of(SQLException e) {
    String state = String.valueOf(e.getSQLState());
    if (state.startsWith("08")) {
      return state.equals("08001") ? UNREACHABLE : LOST;
    }
    if (OF_ARITHMETIC.contains(state)) {
      return OTHER;
    }
    return state.startsWith("40") ? PASSING : state.startsWith("22") ? REFUSED_VALUE : OTHER;
  }

  public boolean isOfTheConnection() {
    return this == UNREACHABLE || this == LOST;
  }
}
