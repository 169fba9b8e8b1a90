package org.carpool.core.commonality;

import org.carpool.api.source.Arguments;
import org.jspecify.annotations.Nullable;

/**
 * Where a variable of an invariant finds its value: in an argument of one of two calls, or in a
 * constant.
 */
record Place(Side side, int position, @Nullable Object constant) {
  enum Side {
    LEFT,
    RIGHT,
    CONSTANT
  }

  static Place of(@Nullable Object constant) {
    return new Place(Side.CONSTANT, 0, constant);
  }

  @Nullable Object value(Arguments left, Arguments right) {
    return side == Side.CONSTANT ? constant : (side == Side.LEFT ? left : right).get(position);
  }

  boolean isOrdered(Arguments left, Arguments right) {
    return side == Side.CONSTANT || (side == Side.LEFT ? left : right).isOrdered(position);
  }
}
