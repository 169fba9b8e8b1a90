package org.carpool.core.execute;

import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;

/**
 * The bindings of slots that tests have joined. Components that nothing links stay apart, so no
 * cross product is made before one is needed. A lone call's rows are listed only when first read,
 * since a join may reach them through an index instead.
 */
final class Component {
  final long slots;
  private final int slotCount;
  private final @Nullable Selection selection;
  private @Nullable Tuples tuples;

  Component(int slot, int slotCount, Selection selection) {
    this.slots = 1L << slot;
    this.slotCount = slotCount;
    this.selection = selection;
  }

  Component(long slots, Tuples tuples) {
    this.slots = slots;
    this.slotCount = 0;
    this.selection = null;
    this.tuples = tuples;
  }

  /** The selection that this is exactly, if it is one. */
  @Nullable Selection selection() {
    return selection;
  }

  /** The size, or more than it while the rows are not listed. */
  int estimate() {
    return tuples != null ? tuples.size : requireNonNull(selection).candidates();
  }

  Tuples tuples() {
    if (tuples == null) {
      tuples = requireNonNull(selection).tuples(Long.numberOfTrailingZeros(slots), slotCount);
    }
    return tuples;
  }
}
