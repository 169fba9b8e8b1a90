package org.carpool.core.commonality;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.carpool.api.Type;
import org.carpool.api.Values;
import org.carpool.api.source.Arguments;
import org.jspecify.annotations.Nullable;

/** The calls that agree on a rule's equalities, searched in the order of its inequalities. */
final class CallGroup {
  /** The most candidates tried for a call where the sort order alone does not settle it. */
  private static final int BUDGET = 32;

  private static final int NEIGHBOURS = 4;

  private final Rule rule;
  private final List<GroundCall> calls;
  private final List<Integer> lefts = new ArrayList<>();
  private final List<Integer> rights = new ArrayList<>();

  private CallGroup(Rule rule, List<GroundCall> calls) {
    this.rule = rule;
    this.calls = calls;
  }

  static Collection<CallGroup> partition(
      Rule rule,
      List<GroundCall> calls,
      List<Integer> lefts,
      List<Integer> rights,
      BitSet skipped) {
    Map<Object, CallGroup> groups = new LinkedHashMap<>();
    for (Integer right : rights) {
      Object key =
          skipped.get(right) ? null : key(rule, calls.get(right).arguments(), Place.Side.RIGHT);
      if (key != null) {
        groups.computeIfAbsent(key, unused -> new CallGroup(rule, calls)).rights.add(right);
      }
    }
    for (Integer left : lefts) {
      Object key =
          skipped.get(left) ? null : key(rule, calls.get(left).arguments(), Place.Side.LEFT);
      CallGroup group = key == null ? null : groups.get(key);
      if (group != null) {
        group.lefts.add(left);
      }
    }
    return groups.values();
  }

  /** Null if the call fails what the rule asks of its side alone. */
  private static @Nullable Object key(Rule rule, Arguments arguments, Place.Side side) {
    for (Constraint constraint : rule.constraints) {
      if (constraint.first().side() == side
          && !constraint.linksBothCalls()
          && !constraint.holds(arguments, arguments)) {
        return null;
      }
    }
    List<Object> key = new ArrayList<>(rule.equalities.size() + rule.orderings.size());
    for (Constraint equality : rule.equalities) {
      key.add(Values.key(requireNonNull(arguments.get(position(equality, side)))));
    }
    for (Constraint ordering : rule.orderings) {
      int position = position(ordering, side);
      Object value = requireNonNull(arguments.get(position));
      key.add(arguments.isOrdered(position) ? Type.of(value).family() : Values.key(value));
    }
    return key;
  }

  private static int position(Constraint constraint, Place.Side side) {
    return (side == Place.Side.LEFT ? constraint.first() : constraint.second()).position();
  }

  /**
   * Sweeps from wide to narrow along the first inequality. Of the right calls passed so far it
   * keeps those that no other beats on all further inequalities: one, for a threshold or a range.
   */
  void findContainers(List<Commonality> found) {
    if (rule.orderings.isEmpty()) {
      List<Integer> candidates = rights.subList(0, Math.min(BUDGET, rights.size()));
      lefts.forEach(left -> report(left, candidates, found));
      return;
    }
    sortWidestFirst();
    List<Integer> skyline = new ArrayList<>();
    int passed = 0;
    for (int left : lefts) {
      while (passed < rights.size() && leads(left, rights.get(passed))) {
        keep(rights.get(passed++), skyline);
      }
      report(left, skyline, found);
    }
  }

  /** Pairs each left call with the nearest right one that it overlaps. */
  void findOverlaps(List<Commonality> found) {
    sortWidestFirst();
    int reach = rule.orderings.size() > 3 || rule.orderings.isEmpty() ? BUDGET : NEIGHBOURS;
    int passed = 0;
    for (int left : lefts) {
      while (passed < rights.size()
          && (rule.orderings.isEmpty() || leads(left, rights.get(passed)))) {
        passed++;
      }
      for (int i = passed - 1; i >= Math.max(0, passed - reach); i--) {
        if (relate(left, rights.get(i), found)) {
          break;
        }
      }
    }
  }

  private void sortWidestFirst() {
    lefts.sort((x, y) -> compareAll(y, x, Place.Side.LEFT));
    rights.sort((x, y) -> compareAll(y, x, Place.Side.RIGHT));
  }

  private boolean leads(int left, int right) {
    return rule.orderings.get(0).holds(calls.get(left).arguments(), calls.get(right).arguments());
  }

  private void keep(int right, List<Integer> skyline) {
    for (int kept : skyline) {
      if (beats(kept, right)) {
        return;
      }
    }
    skyline.removeIf(kept -> beats(right, kept));
    if (skyline.size() == BUDGET) {
      skyline.remove(0);
    }
    skyline.add(right);
  }

  private boolean beats(int one, int other) {
    for (int i = 1; i < rule.orderings.size(); i++) {
      if (compare(one, other, rule.orderings.get(i), Place.Side.RIGHT) < 0) {
        return false;
      }
    }
    return true;
  }

  private void report(int left, List<Integer> candidates, List<Commonality> found) {
    for (int right : candidates) {
      if (relate(left, right, found)) {
        return;
      }
    }
  }

  private boolean relate(int left, int right, List<Commonality> found) {
    boolean related = left != right && rule.holds(calls.get(left), calls.get(right));
    if (related) {
      found.add(new Commonality(left, right, rule));
    }
    return related;
  }

  private int compareAll(int one, int other, Place.Side side) {
    int order = 0;
    for (int i = 0; order == 0 && i < rule.orderings.size(); i++) {
      order = compare(one, other, rule.orderings.get(i), side);
    }
    return order;
  }

  /** Positive if the first call is the wider: as a right call, it would pass for more left ones. */
  private int compare(int one, int other, Constraint ordering, Place.Side side) {
    int position = position(ordering, side);
    int order =
        Values.compare(
            calls.get(one).arguments().get(position), calls.get(other).arguments().get(position));
    return ordering.operator().accepts(-1) ? order : -order;
  }
}
