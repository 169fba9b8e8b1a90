package org.carpool.core.commonality;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.carpool.core.syntax.Invariant;
import org.carpool.core.syntax.Term;
import org.jspecify.annotations.Nullable;

/**
 * The compiled invariants of one snapshot of the sources, indexed by similar calls: those of one
 * function that have the same constants where some rule asks for one, such as an operator.
 */
public final class Rules {
  /** The rules that can hold between calls of two families, and those that widen the first. */
  private final Map<List<Family>, List<Rule>> byFamilies = new ConcurrentHashMap<>();

  private final Map<Callee, List<Rule>> byLeft = new HashMap<>();
  private final Map<Callee, List<Constraint>> pins = new HashMap<>();
  private final Map<Callee, Long> pinnedPositions = new HashMap<>();
  private final Map<String, Set<String>> neighbours = new HashMap<>();

  /**
   * Similar calls: a function, and which of the constants that rules ask for its arguments have.
   */
  record Family(Callee callee, long pinned) {}

  /**
   * Compiles invariants.
   *
   * @param callees finds the function that a call names, or gives null
   */
  public Rules(List<Invariant> invariants, Function<Term.Invocation, @Nullable Callee> callees) {
    Set<Object> seen = new HashSet<>();
    for (Invariant invariant : invariants) {
      for (Rule rule : CompileInvariant.compile(invariant, callees)) {
        if (seen.add(rule.meaning())) {
          index(rule);
        }
      }
    }
    byLeft.values().forEach(rules -> rules.sort(Comparator.comparing(Rule::kind)));
  }

  private void index(Rule rule) {
    byLeft.computeIfAbsent(rule.left, unused -> new ArrayList<>()).add(rule);
    for (Constraint constraint : rule.constraints) {
      if (constraint.pins(Place.Side.LEFT) || constraint.pins(Place.Side.RIGHT)) {
        Callee callee = constraint.pins(Place.Side.LEFT) ? rule.left : rule.right;
        List<Constraint> known = pins.computeIfAbsent(callee, unused -> new ArrayList<>());
        if (known.size() < Long.SIZE && !known.contains(onLeft(constraint))) {
          known.add(onLeft(constraint));
          pinnedPositions.merge(callee, 1L << constraint.first().position(), (x, y) -> x | y);
        }
      }
    }
    if (!rule.left.source().equals(rule.right.source())) {
      neighbours
          .computeIfAbsent(rule.left.source(), unused -> new TreeSet<>())
          .add(rule.right.source());
      neighbours
          .computeIfAbsent(rule.right.source(), unused -> new TreeSet<>())
          .add(rule.left.source());
    }
  }

  private static Constraint onLeft(Constraint pin) {
    return new Constraint(
        new Place(Place.Side.LEFT, pin.first().position(), null), pin.operator(), pin.second());
  }

  /** The other sources whose calls can serve this one's, or be served by them. */
  public Set<String> neighbours(String source) {
    return neighbours.getOrDefault(source, Set.of());
  }

  /** The rules whose left call is of a function: equivalences first, then containments. */
  public List<Rule> startingAt(Callee callee) {
    return byLeft.getOrDefault(callee, List.of());
  }

  /** The rules that may hold with the first call on the left and the second on the right. */
  public List<Rule> between(GroundCall left, GroundCall right) {
    return between(family(left), family(right));
  }

  List<Rule> between(Family left, Family right) {
    return byFamilies.computeIfAbsent(
        List.of(left, right),
        unused ->
            startingAt(left.callee()).stream()
                .filter(rule -> rule.kind() != Rule.Kind.WIDENED && rule.right == right.callee())
                .filter(
                    rule ->
                        admits(rule, Place.Side.LEFT, left)
                            && admits(rule, Place.Side.RIGHT, right))
                .toList());
  }

  List<Rule> widening(Family family) {
    return byFamilies.computeIfAbsent(
        List.of(family),
        unused ->
            startingAt(family.callee()).stream()
                .filter(
                    rule ->
                        rule.kind() == Rule.Kind.WIDENED && admits(rule, Place.Side.LEFT, family))
                .toList());
  }

  /** Whether the outer call is known to contain the inner one. */
  public boolean contains(GroundCall outer, GroundCall inner) {
    if (outer.equals(inner)) {
      return true;
    }
    for (Rule rule : between(inner, outer)) {
      if (rule.kind() != Rule.Kind.OVERLAPPING && rule.holds(inner, outer)) {
        return true;
      }
    }
    return false;
  }

  /** True means that two calls are of one family, as neighbours mostly are; false means unknown. */
  boolean isOfSameFamily(GroundCall one, GroundCall other) {
    if (one.callee() != other.callee()) {
      return false;
    }
    for (long rest = pinnedPositions.getOrDefault(one.callee(), 0L); rest != 0; rest &= rest - 1) {
      int position = Long.numberOfTrailingZeros(rest);
      if (!Objects.equals(one.arguments().get(position), other.arguments().get(position))) {
        return false;
      }
    }
    return true;
  }

  Family family(GroundCall call) {
    List<Constraint> asked = pins.getOrDefault(call.callee(), List.of());
    long pinned = 0;
    for (int i = 0; i < asked.size(); i++) {
      if (asked.get(i).holds(call.arguments(), call.arguments())) {
        pinned |= 1L << i;
      }
    }
    return new Family(call.callee(), pinned);
  }

  private boolean admits(Rule rule, Place.Side side, Family family) {
    List<Constraint> asked = pins.getOrDefault(family.callee(), List.of());
    for (Constraint constraint : rule.constraints) {
      int bit = constraint.pins(side) ? asked.indexOf(onLeft(constraint)) : -1;
      if (bit >= 0 && (family.pinned() & 1L << bit) == 0) {
        return false;
      }
    }
    return true;
  }
}
