package org.carpool.relational.internal.catalog;

import org.carpool.api.Operator;

/** How far a database's comparison with some value is the engine's. Each includes the earlier. */
public enum Agreement {
  NONE,
  /** What the engine finds equal the database does too, and perhaps more, as when blind to case. */
  LOOSE_EQUALITY,
  EQUALITY,
  ORDER;

  /** Whether the engine picks the very rows that the database picks. */
  public boolean reproduces(Operator operator) {
    boolean equality = operator == Operator.EQUAL || operator == Operator.NOT_EQUAL;
    return this == ORDER || (this == EQUALITY && equality);
  }

  /** Whether the database keeps every row that the engine keeps. */
  public boolean keeps(Operator operator) {
    return reproduces(operator) || (this == LOOSE_EQUALITY && operator == Operator.EQUAL);
  }

  public Agreement atMost(Agreement limit) {
    return compareTo(limit) <= 0 ? this : limit;
  }
}
