package org.carpool.core.invariant;

import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.carpool.core.syntax.Invariant;

/**
 * Given invariants, and what was derived from them.
 *
 * @param given with each source under its own name
 * @param complete false if the budget ran out before all that the planner can use was derived
 */
public record Closure(List<Invariant> given, List<Derived> derived, boolean complete) {
  /** The given invariants, and then the derived ones. */
  public List<Invariant> all() {
    return Stream.concat(given.stream(), derived.stream().map(Derived::invariant)).toList();
  }

  /**
   * Whether an invariant is proved from these, by {@link ChkEnt} on themselves or on what {@link
   * XCombine} makes of two. Those rows are too many to list, so they are made only when asked for.
   */
  public boolean entails(Invariant invariant) {
    List<Clause> goals = ReadClauses.of(invariant, Proof.given(0));
    List<Clause> known = ReadClauses.all(all(), 0);
    return goals != null && goals.stream().allMatch(goal -> follows(goal, known));
  }

  private static boolean follows(Clause goal, List<Clause> known) {
    Set<Shape> shapes = goal.leaves().stream().map(Side.Leaf::shape).collect(Collectors.toSet());
    List<Clause> relevant =
        known.stream()
            .filter(
                clause ->
                    hasNoMiddle(clause)
                        && clause.leaves().stream().allMatch(leaf -> shapes.contains(leaf.shape())))
            .toList();
    ChkEnt chkEnt = new ChkEnt(ChkImp.omega());
    if (chkEnt.follows(goal, relevant)) {
      return true;
    }
    for (Clause first : relevant) {
      for (Clause second : relevant) {
        if (chkEnt.follows(
            goal, XCombine.rows(first, second).stream().filter(Closure::hasNoMiddle).toList())) {
          return true;
        }
      }
    }
    return false;
  }

  private static boolean hasNoMiddle(Clause clause) {
    return Simplify.endVariables(clause) == clause.names.size();
  }
}
