package org.carpool.core.execute;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.carpool.api.Bag;
import org.carpool.core.merge.IntList;
import org.jspecify.annotations.Nullable;

/** Joins the bindings of a dependent call with the rows that each of them got. */
final class Expansion {
  private static final int ROWS_PER_CHARGE = 4096;

  private final Run run;
  private final int slot;
  private final IntList places = new IntList(32);
  private @Nullable Object[] column = new Object[32];

  /** The comparisons that every ask of the slot has. */
  private @Nullable RowTest restrictions;

  private Expansion(Run run, int slot) {
    this.run = run;
    this.slot = slot;
  }

  /** Replaces each binding's ask, which the slot holds, by its rows. */
  static Tuples of(Run run, Tuples bindings, int slot) {
    Expansion expansion = new Expansion(run, slot);
    boolean gathers = run.prepared().steps[slot].gathers();
    Map<@Nullable Ask, Object> done = new HashMap<>();
    @Nullable Object[] asks = bindings.column(slot);
    for (int place = 0; place < bindings.size; place++) {
      Ask ask = (Ask) asks[place];
      Tuples few = ask == null || gathers ? null : ask.portion().listed(ask);
      if (gathers) {
        expansion.add(place, done.computeIfAbsent(ask, same -> set(run, same)));
      } else if (ask != null && few != null) {
        expansion.addPassing(place, few, ask);
      } else if (ask != null) {
        expansion.addAll(
            place, (Tuples) done.computeIfAbsent(ask, same -> select(requireNonNull(same))));
      }
    }
    return bindings.pick(expansion.places).with(slot, expansion.column);
  }

  /** All of an ask's rows as one value. Without an ask, a null argument left the call no rows. */
  static Bag set(Run run, @Nullable Ask ask) {
    if (ask == null) {
      return Bag.of(List.of());
    }
    Tuples rows = select(ask);
    run.charge(4L * rows.size);
    return Bag.of(Arrays.asList(rows.column(0)).subList(0, rows.size));
  }

  private static Tuples select(Ask ask) {
    return new Selection(ask, ask.restrictions()).tuples(0, 1);
  }

  private void addPassing(int place, Tuples rows, Ask ask) {
    if (restrictions == null) {
      restrictions = new RowTest(ask.restrictions(), null);
    }
    @Nullable Object[] values = rows.column(0);
    for (int i = 0; i < rows.size; i++) {
      if (restrictions.passes(values[i])) {
        add(place, values[i]);
      }
    }
  }

  private void addAll(int place, Tuples rows) {
    @Nullable Object[] values = rows.column(0);
    for (int i = 0; i < rows.size; i++) {
      add(place, values[i]);
    }
  }

  private void add(int place, @Nullable Object row) {
    int size = places.size();
    if (size == column.length) {
      if (size >= ROWS_PER_CHARGE) {
        run.charge(size * (8 + 4L * (slot + 1)));
      }
      column = Arrays.copyOf(column, 2 * size);
    }
    column[size] = row;
    places.add(place);
  }
}
