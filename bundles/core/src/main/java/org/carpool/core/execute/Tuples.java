package org.carpool.core.execute;

import static java.util.Objects.requireNonNull;

import org.carpool.core.merge.IntList;
import org.jspecify.annotations.Nullable;

/** Immutable bindings of some slots, column by column. A column may be longer than the size. */
final class Tuples {
  /** One binding of no slots. */
  static final Tuples UNIT = new Tuples(new Object[0][], 1);

  final int size;
  private final @Nullable Object[] @Nullable [] columns;

  private Tuples(@Nullable Object[][] columns, int size) {
    this.columns = columns;
    this.size = size;
  }

  static Tuples empty(int slots, int size) {
    return new Tuples(new Object[slots][], size);
  }

  static Tuples of(int slot, int slots, @Nullable Object[] column, int size) {
    Tuples tuples = empty(slots, size);
    tuples.columns[slot] = column;
    return tuples;
  }

  @Nullable Object[] column(int slot) {
    return requireNonNull(columns[slot]);
  }

  /** These tuples with one column added or replaced. */
  Tuples with(int slot, @Nullable Object[] column) {
    Tuples wider = new Tuples(columns.clone(), size);
    wider.columns[slot] = column;
    return wider;
  }

  /** The tuples at the given places, which may repeat. */
  Tuples pick(IntList places) {
    Tuples picked = empty(columns.length, places.size());
    copy(places, picked);
    return picked;
  }

  /** The given tuples of these, each joined with the one at the same place among the other's. */
  Tuples zip(IntList places, Tuples other, IntList otherPlaces) {
    Tuples joined = pick(places);
    other.copy(otherPlaces, joined);
    return joined;
  }

  private void copy(IntList places, Tuples target) {
    for (int slot = 0; slot < columns.length; slot++) {
      @Nullable Object[] from = columns[slot];
      if (from != null) {
        @Nullable Object[] to = new Object[places.size()];
        for (int i = 0; i < to.length; i++) {
          to[i] = from[places.get(i)];
        }
        target.columns[slot] = to;
      }
    }
  }
}
