package org.carpool.core.operator;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import org.carpool.api.Operator;
import org.carpool.core.cceg.Operand;
import org.carpool.core.cceg.Program;
import org.carpool.core.commonality.SubConjunction;
import org.carpool.core.template.Template;
import org.carpool.core.template.Typing;
import org.jspecify.annotations.Nullable;

/**
 * Computes equivalent and implied sub-conjunctions once. A join of shared results is kept with the
 * first of them; a request with an equivalent join takes it as it is, and one with an implied join
 * filters it, if that is less work than joining.
 */
public final class ReuseJoins {
  /** A smaller join is quicker made than looked up. */
  private static final int MIN_WORK = 2000;

  /** Testing a kept tuple takes about as long as looking at so many rows in a join. */
  private static final int NARROWING_WORK = 24;

  private static final int MAX_KEPT_TUPLES = 1 << 20;

  /** The tuples of a sub-conjunction: a column for each of its atoms. */
  record Kept(List<@Nullable Object[]> columns, int size) {}

  private final Scope scope;
  private final int[] slots;
  private final @Nullable Component[] calls;
  private final Join join;

  /**
   * Prepares to reuse a join.
   *
   * @param slots those of both its sides
   * @param calls for each slot, its rows if its call is ground
   */
  ReuseJoins(Scope scope, long slots, @Nullable Component[] calls, Join join) {
    this.scope = scope;
    this.slots = Tuples.slotsIn(slots);
    this.calls = calls;
    this.join = join;
  }

  Tuples tuples(int member) {
    long work = isOfSharedResults(member) ? join.work(member) : 0;
    if (work < MIN_WORK) {
      return join.compute(member);
    }
    List<Integer> order = new ArrayList<>(slots.length);
    for (int slot : slots) {
      order.add(slot);
    }
    order.sort(Comparator.comparingLong(slot -> rows(slot, member).result.shared().number));
    SubConjunction wanted =
        describe(scope.template(), scope.typing(), order, slot -> atom(rows(slot, member)));
    if (wanted == null) {
      return join.compute(member);
    }
    Result.Shared keeper = rows(order.get(0), member).result.shared();
    Kept equal = keeper.joins.equivalent(wanted);
    Kept found =
        equal != null
            ? equal
            : keeper.joins.containing(
                wanted, scope.rules(), kept -> kept.size() < work / NARROWING_WORK);
    if (found != null) {
      scope.meter().noteReusedJoin();
      return equal != null ? restore(found, order) : narrow(restore(found, order), member);
    }
    Tuples computed = join.compute(member);
    if (keeper.keptTuples.get() + computed.size() + MIN_WORK <= MAX_KEPT_TUPLES) {
      keeper.keptTuples.addAndGet(computed.size() + (long) MIN_WORK);
      List<@Nullable Object[]> columns = new ArrayList<>(order.size());
      order.forEach(
          slot ->
              columns.add(Arrays.copyOfRange(computed.column(slot), computed.from, computed.to)));
      keeper.joins.add(wanted, new Kept(columns, computed.size()));
    }
    return computed;
  }

  private boolean isOfSharedResults(int member) {
    for (int slot : slots) {
      Component call = calls[slot];
      Selection selection = call == null ? null : call.selection(member);
      if (selection == null || !selection.result.isShared()) {
        return false;
      }
    }
    return true;
  }

  private Selection rows(int slot, int member) {
    return requireNonNull(requireNonNull(calls[slot]).selection(member));
  }

  private static SubConjunction.Atom atom(Selection rows) {
    return new SubConjunction.Atom(rows.result, rows.call, rows.restrictions);
  }

  /** Some slots with all tests among them; null if a test is of a form that is not compared. */
  public static @Nullable SubConjunction describe(
      Template template,
      Typing typing,
      List<Integer> order,
      IntFunction<SubConjunction.Atom> atomOf) {
    List<SubConjunction.Atom> atoms = new ArrayList<>(order.size());
    long slots = 0;
    for (int slot : order) {
      atoms.add(atomOf.apply(slot));
      slots |= 1L << slot;
    }
    Set<SubConjunction.Link> links = new HashSet<>();
    for (int i = 0; i < template.tests(); i++) {
      Program.Test test = template.test(i);
      if (test.slots() == 0 || (test.slots() & ~slots) != 0 || typing.isRestriction(i)) {
        continue;
      }
      Operand left = template.program().operands().get(test.left());
      Operand right = template.program().operands().get(test.right());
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

  private Tuples restore(Kept kept, List<Integer> order) {
    @Nullable Object[][] columns = new Object[calls.length][];
    for (int atom = 0; atom < order.size(); atom++) {
      columns[order.get(atom)] = kept.columns().get(atom);
    }
    return new Tuples(columns, 0, kept.size());
  }

  private Tuples narrow(Tuples wider, int member) {
    List<Predicate<@Nullable Object>> tests = new ArrayList<>(slots.length);
    for (int slot : slots) {
      tests.add(rows(slot, member).asPredicate());
    }
    Output output = join.output();
    for (int place = 0; place < wider.to; place++) {
      boolean passes = true;
      for (int i = 0; passes && i < slots.length; i++) {
        passes = tests.get(i).test(wider.column(slots[i])[place]);
      }
      if (passes) {
        output.copy(slots, wider, place);
        output.endTuple();
      }
    }
    return output.endMember();
  }
}
