package org.carpool.core.operator;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The columns that an operator fills, one member after the other. */
final class Output {
  private final int[] slots;
  private final @Nullable Object[][] columns;
  private final Meter meter;
  private int capacity;
  private int size;
  private int memberStart;

  Output(long slotSet, Scope scope) {
    slots = Tuples.slotsIn(slotSet);
    columns = new Object[scope.template().slots()][];
    meter = scope.meter();
    capacity = 16 + scope.members();
    for (int slot : slots) {
      columns[slot] = new Object[capacity];
    }
  }

  /** Puts some slots of a tuple into the one that is being made. */
  void copy(int[] copied, Tuples tuples, int place) {
    for (int slot : copied) {
      columns[slot][size] = tuples.column(slot)[place];
    }
  }

  void set(int slot, @Nullable Object row) {
    columns[slot][size] = row;
  }

  void endTuple() {
    if (++size == capacity) {
      if (capacity >= Meter.LUMP) {
        meter.hold(12L * capacity * slots.length);
      }
      capacity = Math.multiplyExact(capacity, 2);
      for (int slot : slots) {
        columns[slot] = Arrays.copyOf(columns[slot], capacity);
      }
    }
  }

  /** The tuples since the last member's. */
  Tuples endMember() {
    Tuples own = new Tuples(columns, memberStart, size);
    memberStart = size;
    return own;
  }
}
