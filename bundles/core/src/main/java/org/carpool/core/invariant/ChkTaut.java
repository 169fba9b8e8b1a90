package org.carpool.core.invariant;

import java.util.List;
import org.carpool.core.syntax.Condition;
import org.carpool.core.syntax.Invariant;

/** The paper's Chk_Taut: whether an invariant is true in every state. */
public final class ChkTaut {
  private final ChkImp chkImp;

  public ChkTaut(ChkImp chkImp) {
    this.chkImp = chkImp;
  }

  /** As in the paper's lemma, asks {@link ChkImp} about the {@link Trans} of each disjunct. */
  public boolean holds(Invariant invariant) {
    return Simplify.cases(invariant)
        .map(cases -> cases.stream().allMatch(this::holdsOrdinary))
        .orElse(false);
  }

  private boolean holdsOrdinary(Invariant invariant) {
    List<Condition.Atom> atoms = invariant.condition().disjuncts().get(0);
    // The condition is kept only to say which variables are base variables.
    List<Side> sides =
        ReadClauses.sides(
            new Invariant(
                invariant.condition(),
                Trans.apply(atoms, invariant.left()),
                invariant.relation(),
                Trans.apply(atoms, invariant.right()),
                invariant.origin()));
    return !sides.isEmpty()
        && holds(sides.get(0), invariant.relation() == Invariant.Relation.EQUAL, sides.get(1));
  }

  /** A simplified clause has its equalities substituted, which is all that lone calls need. */
  boolean holds(Clause clause) {
    return holds(clause.left, clause.isEquality, clause.right);
  }

  private boolean holds(Side left, boolean isEquality, Side right) {
    return isEquality ? chkImp.equivalent(left, right) : chkImp.implies(left, right);
  }
}
