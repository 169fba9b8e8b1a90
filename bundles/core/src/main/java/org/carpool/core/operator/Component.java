package org.carpool.core.operator;

import org.jspecify.annotations.Nullable;

/**
 * For each member, the bindings of slots that tests have joined. Components that nothing links stay
 * apart, so no cross product is made before one is needed. A lone call's rows are listed only when
 * first read, since a join may reach them through an index instead.
 */
public final class Component {
  final long slots;

  /** By member; null for one without rows. Null unless this is just the rows of one ground call. */
  private final @Nullable Selection @Nullable [] selections;

  /** By member; null for one whose selection is not listed yet. */
  private final @Nullable Tuples[] tuples;

  private Component(
      long slots, @Nullable Selection @Nullable [] selections, @Nullable Tuples[] tuples) {
    this.slots = slots;
    this.selections = selections;
    this.tuples = tuples;
  }

  Component(long slots, Tuples[] tuples) {
    this(slots, null, tuples);
  }

  static Component ofCall(int slot, @Nullable Selection[] selections) {
    return new Component(1L << slot, selections, new Tuples[selections.length]);
  }

  /** The selection that a member's part is exactly, if it is one. */
  @Nullable Selection selection(int member) {
    return selections == null ? null : selections[member];
  }

  /** How many tuples a member has, or more while they are not listed. */
  int estimate(int member) {
    Selection selection = selection(member);
    return selection != null ? selection.candidates() : tuples(member).size();
  }

  /** How many tuples a member has. They are listed only if that is the way to count them. */
  int size(int member) {
    Selection selection = selection(member);
    return selection != null && selection.isExact()
        ? selection.candidates()
        : tuples(member).size();
  }

  public Tuples tuples(int member) {
    Tuples own = tuples[member];
    if (own == null) {
      Selection selection = selection(member);
      own =
          selection != null
              ? selection.tuples()
              : Tuples.of(Long.numberOfTrailingZeros(slots), new Object[0], 0);
      tuples[member] = own;
    }
    return own;
  }

  /** The same call's rows, with none listed. */
  Component unlisted() {
    return selections == null ? this : new Component(slots, selections, new Tuples[tuples.length]);
  }

  Component only(int[] members) {
    return new Component(
        slots,
        selections == null ? null : Members.pick(selections, members),
        Members.pick(tuples, members));
  }
}
