package org.carpool.core.commonality;

import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.carpool.api.Operator;
import org.carpool.core.syntax.Condition;
import org.carpool.core.syntax.Expression;
import org.carpool.core.syntax.Invariant;
import org.carpool.core.syntax.Term;

/** The paper's Brute-Force-CSI on calls, as an oracle: every invariant against every pair. */
final class BruteForceCsi {
  /** Pairs of places; an equivalence is there in both directions. */
  final Set<List<Integer>> contained = new HashSet<>();

  final Set<List<Integer>> overlapping = new HashSet<>();

  BruteForceCsi(List<GroundCall> calls, List<Invariant> invariants) {
    for (int i = 0; i < calls.size(); i++) {
      for (int j = 0; j < calls.size(); j++) {
        for (Invariant invariant : i == j ? List.<Invariant>of() : invariants) {
          applyInvariant(invariant, calls.get(i), calls.get(j), i, j);
        }
      }
    }
  }

  private void applyInvariant(
      Invariant invariant, GroundCall first, GroundCall second, int i, int j) {
    if (invariant.left() instanceof Expression.Union union) {
      if (holds(invariant.condition(), union.left(), first, union.right(), second)) {
        overlapping.add(List.of(i, j));
      }
    } else if (holds(invariant.condition(), invariant.left(), first, invariant.right(), second)) {
      contained.add(List.of(i, j));
      if (invariant.relation() == Invariant.Relation.EQUAL) {
        contained.add(List.of(j, i));
      }
    }
  }

  private static boolean holds(
      Condition condition, Expression left, GroundCall first, Expression right, GroundCall second) {
    Map<Term, Object> theta = new HashMap<>();
    return unify(left, first, theta)
        && unify(right, second, theta)
        && condition.disjuncts().stream()
            .anyMatch(
                atoms ->
                    atoms.stream()
                        .allMatch(
                            atom ->
                                atom.operator()
                                    .test(value(atom.left(), theta), value(atom.right(), theta))));
  }

  private static boolean unify(Expression expression, GroundCall call, Map<Term, Object> theta) {
    Term.Invocation pattern = ((Expression.Conjunction) expression).simpleCall().orElseThrow();
    boolean matches = call.callee().toString().equals(pattern.source() + ":" + pattern.function());
    for (int i = 0; matches && i < call.arguments().size(); i++) {
      theta.putIfAbsent(pattern.arguments().get(i), call.arguments().get(i));
      matches =
          Operator.EQUAL.test(value(pattern.arguments().get(i), theta), call.arguments().get(i));
    }
    return matches;
  }

  private static Object value(Term term, Map<Term, Object> theta) {
    return term instanceof Term.Constant constant ? constant.value() : theta.get(term);
  }
}
