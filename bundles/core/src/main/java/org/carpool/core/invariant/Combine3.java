package org.carpool.core.invariant;

import java.util.ArrayList;
import java.util.List;

/**
 * The paper's Combine_3: what holds under either of two conditions holds under their disjunction.
 *
 * <p>It gives a result only where {@link Simplify} makes one conjunction of the two. A disjunction
 * would say no more than the two clauses do.
 */
final class Combine3 {
  static final String NAME = "Combine3";

  private final ChkEnt chkEnt;

  Combine3(ChkEnt chkEnt) {
    this.chkEnt = chkEnt;
  }

  /** Joins the conditions on the first clause's sides, which should be the more general. */
  List<Clause> apply(Clause first, Clause second) {
    // The result has the first clause's middle terms, so the second may need none of its own.
    if (first.isEquality != second.isEquality
        || first.condition.isEmpty()
        || !second.through.isEmpty()) {
      return List.of();
    }
    List<List<Bound>> cases = new ArrayList<>();
    chkEnt.addCases(second, first, cases);
    List<Clause> results = new ArrayList<>();
    for (List<Bound> other : cases) {
      Order order = new Order(other);
      if (order.isSatisfiable()
          && !order.entails(first.condition)
          && !first.order().entails(other)) {
        List<Bound> either = Simplify.either(first.order(), order, ChkEnt.trivialCases(first));
        if (either != null) {
          results.addAll(
              Simplify.eliminate(first.when(either).by(Proof.of(NAME, first.proof, second.proof))));
        }
      }
    }
    return results;
  }
}
