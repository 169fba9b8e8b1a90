package org.carpool.core.commonality;

import org.carpool.api.CarpoolException;
import org.carpool.api.Operator;
import org.carpool.api.Type;
import org.carpool.api.Values;
import org.carpool.api.source.Arguments;
import org.jspecify.annotations.Nullable;

/** A comparison of an invariant, on places. The left call's place stands first, a constant last. */
record Constraint(Place first, Operator operator, Place second) {
  static Constraint of(Place first, Operator operator, Place second) {
    return first.side().compareTo(second.side()) <= 0
        ? new Constraint(first, operator, second)
        : new Constraint(second, operator.flip(), first);
  }

  /** Of a link between the two calls: the argument that it reads of one. */
  int position(Place.Side side) {
    return (side == Place.Side.LEFT ? first : second).position();
  }

  boolean linksBothCalls() {
    return first.side() == Place.Side.LEFT && second.side() == Place.Side.RIGHT;
  }

  /** Whether it says that an argument of the given call equals a constant. */
  boolean pins(Place.Side side) {
    return operator == Operator.EQUAL
        && first.side() == side
        && second.side() == Place.Side.CONSTANT;
  }

  /**
   * Whether it holds. Arguments of different families never compare, since only the source converts
   * them. Of an unordered argument nothing is known but that it equals itself.
   */
  boolean holds(Arguments left, Arguments right) {
    Object x = first.value(left, right);
    Object y = second.value(left, right);
    if (operator == Operator.EQUAL && x instanceof String) {
      return x.equals(y);
    }
    Type family = Type.of(x).family();
    if (family == Type.TIMESTAMP && second.constant() instanceof String text) {
      y = moment(text);
    }
    if (Values.isUnknown(x) || Values.isUnknown(y) || family != Type.of(y).family()) {
      return false;
    }
    int order = Values.compare(x, y);
    return operator.accepts(order)
        && operator.appliesTo(family)
        && (order == 0 || (first.isOrdered(left, right) && second.isOrdered(left, right)));
  }

  private static @Nullable Object moment(String text) {
    try {
      return Type.TIMESTAMP.convert(text);
    } catch (CarpoolException e) {
      return null;
    }
  }
}
