package org.carpool.core.invariant;

import java.util.ArrayList;
import java.util.List;

/**
 * The paper's Combine_2: from {@code A ⊆ B} and {@code B ⊆ A} follows {@code A = B}. The caller
 * checks that a result is new, which the paper forgets.
 */
final class Combine2 {
  private final ChkImp chkImp;

  Combine2(ChkImp chkImp) {
    this.chkImp = chkImp;
  }

  List<Clause> apply(Clause first, Clause second) {
    if (first.isEquality || second.isEquality) {
      return List.of();
    }
    Clause back = second.after(first);
    Clause equality =
        first.with(
            back, first.left, true, first.right, Proof.of("Combine2", first.proof, second.proof));
    List<Clause> results = new ArrayList<>();
    for (Unifier partial : new Unifier(back.names.size()).overlay(first.right, back.left)) {
      if (chkImp.implies(first.right.under(partial), back.left.under(partial))) {
        for (Unifier unifier : partial.overlay(back.right, first.left)) {
          if (chkImp.implies(back.right.under(unifier), first.left.under(unifier))) {
            results.addAll(Simplify.eliminate(equality.under(unifier)));
          }
        }
      }
    }
    return results;
  }
}
