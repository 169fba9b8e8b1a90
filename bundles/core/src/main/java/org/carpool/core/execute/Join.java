package org.carpool.core.execute;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import org.carpool.api.Operator;
import org.carpool.core.cceg.Program;
import org.carpool.core.merge.IntList;
import org.jspecify.annotations.Nullable;

/** Joins two components: by hash where an equality links them, else pair by pair. */
final class Join {
  private static final int PAIRS_PER_CHECK = 4096;

  /** Listing and hashing a row takes about as long as testing so many that an index has found. */
  private static final long LISTING_WORK = 4;

  private final Run run;
  private final Prepared prepared;
  private final Typing typing;
  private final List<Program.Test> equalities = new ArrayList<>(1);
  private final List<Program.Test> others = new ArrayList<>(0);
  private final IntList probePlaces = new IntList(16);
  private final IntList buildPlaces = new IntList(16);
  private final Component probe;
  private final Component build;

  /** The index of the build side's shared result, if probing it beats listing that side's rows. */
  private final @Nullable HashIndex shared;

  private long pairs;
  private int charged;

  /** Prepares a join under tests that each have one side in either component. */
  Join(Run run, Typing typing, Component one, Component other, List<Program.Test> tests) {
    this.run = run;
    this.prepared = run.prepared();
    this.typing = typing;
    this.probe = one.estimate() <= other.estimate() ? one : other;
    this.build = probe == one ? other : one;
    for (Program.Test test : tests) {
      boolean equality = test.operator() == Operator.EQUAL;
      if (equality) {
        equalities.add(test);
      }
      // Keys that read text as dates may be equal where the values are not.
      if (!equality || !typing.isPlain(test)) {
        others.add(test);
      }
    }
    shared = sharedIndex();
  }

  /** About how many rows it has to look at. */
  long work() {
    return shared == null
        ? LISTING_WORK * (probe.estimate() + (long) build.estimate())
        : probingWork(shared);
  }

  private long probingWork(HashIndex index) {
    return (long) probe.estimate() * index.groupOf().length / Math.max(1, index.groups());
  }

  Tuples compute() {
    Tuples left = probe.tuples();
    if (shared != null) {
      Selection selection = requireNonNull(build.selection());
      Tuples all =
          Tuples.of(
              Long.numberOfTrailingZeros(build.slots),
              prepared.steps.length,
              selection.result.rows,
              selection.result.size);
      match(left, keys(probe.slots, left), all, shared, selection);
      return finish(left, all);
    }
    Tuples right = build.tuples();
    if (equalities.isEmpty()) {
      for (int i = 0; i < left.size; i++) {
        for (int j = 0; j < right.size; j++) {
          pair(left, i, right, j);
        }
      }
    } else {
      matchSmaller(left, right);
    }
    return finish(left, right);
  }

  private @Nullable HashIndex sharedIndex() {
    Selection selection = build.selection();
    if (selection == null
        || !selection.result.isIndexable()
        || equalities.size() != 1
        || !typing.isPlain(equalities.get(0))) {
      return null;
    }
    FieldPath path = prepared.paths[prepared.side(equalities.get(0), build.slots)];
    HashIndex index =
        path.length() == 1
            ? selection.result.hashed(path.position(requireNonNull(selection.result.schema)))
            : null;
    return index != null && probingWork(index) <= LISTING_WORK * build.estimate() ? index : null;
  }

  /** Hashes the probe side, which is the smaller, and runs through the other. */
  private void matchSmaller(Tuples left, Tuples right) {
    HashIndex index = new HashIndex(keys(probe.slots, left));
    @Nullable Object[] keys = keys(build.slots, right);
    for (int j = 0; j < right.size; j++) {
      int group = index.find(keys[j]);
      for (int k = group < 0 ? 0 : index.start(group); k < index.start(group + 1); k++) {
        pair(left, index.members()[k], right, j);
      }
    }
  }

  private void match(
      Tuples left, @Nullable Object[] keys, Tuples all, HashIndex index, Selection selection) {
    int[] members = index.members();
    for (int i = 0; i < left.size; i++) {
      int group = index.find(keys[i]);
      int end = index.start(group + 1);
      for (int k = group < 0 ? 0 : index.start(group); k < end; k++) {
        if (selection.accepts(members[k])) {
          pair(left, i, all, members[k]);
        }
      }
    }
  }

  private @Nullable Object[] keys(long side, Tuples tuples) {
    @Nullable Object[] keys = new Object[tuples.size];
    for (int index = 0; index < equalities.size(); index++) {
      Program.Test test = equalities.get(index);
      int operand = prepared.side(test, side);
      boolean readsDates = typing.check(test);
      for (int i = 0; i < keys.length; i++) {
        Object value = typing.value(operand, tuples, i);
        Object key = HashIndex.key(readsDates ? typing.moment(operand, value) : value);
        Object earlier = keys[i];
        keys[i] = index == 0 ? key : earlier == null || key == null ? null : List.of(earlier, key);
      }
    }
    return keys;
  }

  private void pair(Tuples left, int i, Tuples right, int j) {
    if (++pairs % PAIRS_PER_CHECK == 0) {
      charge();
    }
    for (int index = 0; index < others.size(); index++) {
      Program.Test test = others.get(index);
      boolean probeFirst = prepared.side(test, probe.slots) == test.left();
      Object first =
          probeFirst ? typing.value(test.left(), left, i) : typing.value(test.left(), right, j);
      Object second =
          probeFirst ? typing.value(test.right(), right, j) : typing.value(test.right(), left, i);
      if (!typing.compare(test, first, second)) {
        return;
      }
    }
    probePlaces.add(i);
    buildPlaces.add(j);
  }

  /** Also ends the join if its request has timed out. */
  private void charge() {
    run.charge(
        (long) (probePlaces.size() - charged)
            * (16 + 4 * Long.bitCount(probe.slots | build.slots)));
    charged = probePlaces.size();
  }

  private Tuples finish(Tuples left, Tuples right) {
    if (probePlaces.size() >= PAIRS_PER_CHECK) {
      charge();
    }
    return left.zip(probePlaces, right, buildPlaces);
  }
}
