package org.carpool.core.operator;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.carpool.api.Operator;
import org.carpool.api.Schema;
import org.carpool.core.cceg.Program;
import org.carpool.core.template.Typing;
import org.jspecify.annotations.Nullable;

/**
 * Joins two components, a member at a time: through a shared index, or by hash, where an equality
 * links them; else pair by pair.
 */
final class Join {
  /** Listing and hashing a row takes about as long as testing so many that an index has found. */
  private static final long LISTING_WORK = 4;

  /** So few pairs are quicker tried than hashed. */
  private static final int FEW_PAIRS = 32;

  private final Scope scope;
  private final Side one;
  private final Side other;
  private final Program.Test[] tests;
  private final Program.Test[] equalities;

  /** The tests that equal keys do not settle. */
  private final Program.Test[] residue;

  private final Output output;
  private int pairs;

  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  private record Side(Component component, int[] slots, int[] keyOperands) {}

  /** Prepares a join under tests that each have one side in either component. */
  Join(Scope scope, Component one, Component other, List<Program.Test> tests) {
    this.scope = scope;
    this.tests = tests.toArray(new Program.Test[0]);
    List<Program.Test> hashed = new ArrayList<>(tests);
    hashed.removeIf(test -> test.operator() != Operator.EQUAL);
    equalities = hashed.toArray(new Program.Test[0]);
    // Keys that read text as dates may be equal where the values are not.
    List<Program.Test> rest = new ArrayList<>(tests);
    rest.removeIf(test -> test.operator() == Operator.EQUAL && scope.typing().isPlain(test));
    residue = rest.toArray(new Program.Test[0]);
    this.one = side(one);
    this.other = side(other);
    output = new Output(one.slots | other.slots, scope);
  }

  private Side side(Component component) {
    int[] operands = new int[equalities.length];
    Arrays.setAll(operands, i -> scope.template().side(equalities[i], component.slots));
    return new Side(component, Tuples.slotsIn(component.slots), operands);
  }

  Output output() {
    return output;
  }

  private Side smaller(int member) {
    return one.component.estimate(member) <= other.component.estimate(member) ? one : other;
  }

  private Side opposite(Side side) {
    return side.component == one.component ? other : one;
  }

  /** About how many rows it has to look at for a member. */
  long work(int member) {
    Side probe = smaller(member);
    int probes = probe.component.estimate(member);
    long listing = LISTING_WORK * ((long) probes + opposite(probe).component.estimate(member));
    HashIndex shared = sharedIndex(member, probes, opposite(probe));
    return shared == null ? listing : probingWork(probes, shared);
  }

  private static long probingWork(int probes, HashIndex index) {
    return (long) probes * index.groupOf().length / Math.max(1, index.groups());
  }

  Tuples compute(int member) {
    Side probe = smaller(member);
    Side build = opposite(probe);
    Tuples left = probe.component.tuples(member);
    HashIndex shared = left.size() == 0 ? null : sharedIndex(member, left.size(), build);
    if (shared != null) {
      probeShared(member, probe, left, build, shared);
    } else if (left.size() > 0) {
      Tuples right = build.component.tuples(member);
      if (equalities.length == 0 || (long) left.size() * right.size() <= FEW_PAIRS) {
        for (int i = left.from; i < left.to; i++) {
          for (int j = right.from; j < right.to; j++) {
            pair(tests, member, probe, left, i, right, j);
          }
        }
      } else {
        hashSmaller(member, probe, left, right);
      }
    }
    return output.endMember();
  }

  /** The index of the build side's shared result, if probing it beats listing that side's rows. */
  private @Nullable HashIndex sharedIndex(int member, int probes, Side build) {
    Selection selection = build.component.selection(member);
    if (selection == null
        || !selection.result.isIndexable()
        || equalities.length != 1
        || selection.candidates() <= FEW_PAIRS
        || !scope.typing().isPlain(equalities[0])
        || !scope.template().isField(build.keyOperands[0])) {
      return null;
    }
    Schema schema = requireNonNull(selection.result.schema);
    HashIndex index =
        selection.result.hashed(scope.template().path(build.keyOperands[0]).position(schema));
    return index != null && probingWork(probes, index) <= LISTING_WORK * selection.candidates()
        ? index
        : null;
  }

  private void probeShared(int member, Side probe, Tuples left, Side build, HashIndex index) {
    Selection selection = requireNonNull(build.component.selection(member));
    Tuples all = Tuples.of(build.slots[0], selection.result.rows, selection.result.size);
    int[] places = index.members();
    for (int i = left.from; i < left.to; i++) {
      int group = index.find(key(member, probe, left, i));
      int end = index.start(group + 1);
      for (int k = group < 0 ? 0 : index.start(group); k < end; k++) {
        if (selection.accepts(places[k])) {
          pair(residue, member, probe, left, i, all, places[k]);
        }
      }
    }
  }

  private void hashSmaller(int member, Side probe, Tuples left, Tuples right) {
    @Nullable Object[] keys = new Object[left.size()];
    for (int i = 0; i < keys.length; i++) {
      keys[i] = key(member, probe, left, left.from + i);
    }
    HashIndex index = new HashIndex(keys);
    Side build = opposite(probe);
    for (int j = right.from; j < right.to; j++) {
      int group = index.find(key(member, build, right, j));
      for (int k = group < 0 ? 0 : index.start(group); k < index.start(group + 1); k++) {
        pair(residue, member, probe, left, left.from + index.members()[k], right, j);
      }
    }
  }

  private @Nullable Object key(int member, Side side, Tuples tuples, int place) {
    Object whole = null;
    for (int i = 0; i < equalities.length; i++) {
      int operand = side.keyOperands[i];
      Object value = scope.value(operand, member, tuples, place);
      Object key =
          HashIndex.key(
              scope.typing().readsDates(equalities[i]) ? Typing.moment(operand, value) : value);
      if (key == null) {
        return null;
      }
      whole = whole == null ? key : List.of(whole, key);
    }
    return whole;
  }

  private void pair(
      Program.Test[] open, int member, Side probe, Tuples left, int i, Tuples right, int j) {
    if (++pairs % Meter.LUMP == 0) {
      scope.meter().pulse();
    }
    for (Program.Test test : open) {
      boolean probeFirst = (scope.template().slotsOf(test.left()) & probe.component.slots) != 0;
      Object first =
          scope.value(test.left(), member, probeFirst ? left : right, probeFirst ? i : j);
      Object second =
          scope.value(test.right(), member, probeFirst ? right : left, probeFirst ? j : i);
      if (!scope.typing().holds(test, first, second)) {
        return;
      }
    }
    output.copy(probe.slots, left, i);
    output.copy(opposite(probe).slots, right, j);
    output.endTuple();
  }
}
