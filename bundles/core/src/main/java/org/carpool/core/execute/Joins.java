package org.carpool.core.execute;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.IntFunction;
import org.carpool.api.Operator;
import org.carpool.core.cceg.Operand;
import org.carpool.core.cceg.Program;
import org.carpool.core.commonality.SubConjunction;
import org.carpool.core.commonality.SubConjunctionIndex;
import org.carpool.core.merge.IntList;
import org.jspecify.annotations.Nullable;

/**
 * Computes equivalent and implied sub-conjunctions once. A join of shared results is kept with the
 * first of them; a request with an equivalent join takes it as it is, and one with an implied join
 * filters it, if that is less work than joining.
 */
final class Joins {
  /** A smaller join is quicker made than looked up. */
  private static final int MIN_WORK = 400;

  /** Testing a kept tuple takes about as long as looking at so many rows in a join. */
  private static final int NARROWING_WORK = 8;

  /** The tuples of a sub-conjunction: a column for each of its atoms. */
  record Kept(List<@Nullable Object[]> columns, int size) {}

  private Joins() {}

  /**
   * The tuples of a join.
   *
   * @param slots the slots of both its sides
   * @param selections for each slot, its rows if its ask is ground
   */
  static Tuples share(Join join, long slots, Run run, @Nullable Selection[] selections) {
    long work = join.work();
    if (work < MIN_WORK) {
      return join.compute();
    }
    List<Integer> order = new ArrayList<>(Long.bitCount(slots));
    for (long rest = slots; rest != 0; rest &= rest - 1) {
      int slot = Long.numberOfTrailingZeros(rest);
      Selection selection = selections[slot];
      if (selection == null || selection.result.number == 0) {
        return join.compute();
      }
      order.add(slot);
    }
    IntFunction<Selection> rows = slot -> requireNonNull(selections[slot]);
    order.sort(Comparator.comparingLong(slot -> rows.apply(slot).result.number));
    SubConjunction wanted = describe(run, order, slot -> rows.apply(slot).result.number);
    if (wanted == null) {
      return join.compute();
    }
    SharedResult keeper = rows.apply(order.get(0)).result;
    SubConjunctionIndex<Kept> index = keeper.joins();
    Kept equal = index.equivalent(wanted);
    if (equal != null) {
      run.noteReusedJoin();
      return tuples(equal, order, selections.length);
    }
    Kept wider =
        index.containing(
            wanted, run.catalog().rules(), kept -> kept.size() < work / NARROWING_WORK);
    if (wider != null) {
      run.noteReusedJoin();
      return narrow(tuples(wider, order, selections.length), order, rows);
    }
    Tuples computed = join.compute();
    if (keeper.admits(computed.size + MIN_WORK)) {
      index.add(wanted, new Kept(order.stream().map(computed::column).toList(), computed.size));
    }
    return computed;
  }

  /** Some slots with all tests among them; null if a test is of a form that is not compared. */
  static @Nullable SubConjunction describe(
      Run run, List<Integer> order, IntFunction<Object> hostOf) {
    Prepared prepared = run.prepared();
    List<SubConjunction.Atom> atoms = new ArrayList<>(order.size());
    long slots = 0;
    for (int slot : order) {
      Ask ask = requireNonNull(run.evaluation().asking().groundAsk(slot));
      atoms.add(new SubConjunction.Atom(hostOf.apply(slot), ask.call(), ask.need().comparisons()));
      slots |= 1L << slot;
    }
    Set<SubConjunction.Link> links = new HashSet<>();
    for (int i = 0; i < prepared.tests.length; i++) {
      Program.Test test = prepared.tests[i];
      if (test.slots() == 0
          || (test.slots() & ~slots) != 0
          || run.evaluation().asking().isRestriction(i)) {
        continue;
      }
      Operand left = prepared.operands[test.left()];
      Operand right = prepared.operands[test.right()];
      Operator operator = test.operator();
      if (operator == null || left.isFixed() || right.isFixed()) {
        return null;
      }
      links.add(
          new SubConjunction.Link(
                  order.indexOf(left.slot()),
                  left.fields(),
                  operator,
                  order.indexOf(right.slot()),
                  right.fields())
              .normal());
    }
    return new SubConjunction(atoms, links);
  }

  private static Tuples tuples(Kept kept, List<Integer> order, int slots) {
    Tuples tuples = Tuples.empty(slots, kept.size());
    for (int atom = 0; atom < order.size(); atom++) {
      tuples = tuples.with(order.get(atom), kept.columns().get(atom));
    }
    return tuples;
  }

  private static Tuples narrow(Tuples wider, List<Integer> order, IntFunction<Selection> rows) {
    IntList places = new IntList(wider.size);
    for (int i = 0; i < wider.size; i++) {
      boolean passes = true;
      for (int atom = 0; passes && atom < order.size(); atom++) {
        int slot = order.get(atom);
        passes = rows.apply(slot).acceptsRow(wider.column(slot)[i]);
      }
      if (passes) {
        places.add(i);
      }
    }
    return wider.pick(places);
  }
}
