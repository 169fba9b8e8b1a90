package org.carpool.core.operator;

import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;

/**
 * One member's bindings of some slots: a run of places in columns that its cohort may share. A
 * column holds a slot's rows, and is not to be changed.
 */
public final class Tuples {
  /** One binding of no slots. */
  public static final Tuples UNIT = new Tuples(new Object[0][], 0, 1);

  private final @Nullable Object[] @Nullable [] columns;
  public final int from;
  public final int to;

  Tuples(@Nullable Object[][] columns, int from, int to) {
    this.columns = columns;
    this.from = from;
    this.to = to;
  }

  /** The first rows of an array, as the bindings of one slot. */
  static Tuples of(int slot, @Nullable Object[] rows, int size) {
    @Nullable Object[][] columns = new Object[slot + 1][];
    columns[slot] = rows;
    return new Tuples(columns, 0, size);
  }

  public int size() {
    return to - from;
  }

  public @Nullable Object[] column(int slot) {
    return requireNonNull(columns[slot]);
  }

  /** The slots of a set, in rising order. */
  public static int[] slotsIn(long set) {
    int[] slots = new int[Long.bitCount(set)];
    long rest = set;
    for (int i = 0; i < slots.length; i++, rest &= rest - 1) {
      slots[i] = Long.numberOfTrailingZeros(rest);
    }
    return slots;
  }
}
