package org.carpool.core.invariant;

import java.util.ArrayList;
import java.util.List;

/**
 * The paper's XCombine: containments and equalities stay true inside a union or an intersection.
 *
 * <p>Its tables give ten invariants for every two, nearly all of no use. So the derivation asks for
 * just the row that fits a side which it already has, by {@link #replace}.
 */
final class XCombine {
  static final String NAME = "XCombine";

  private XCombine() {}

  /** The rows of the paper's two tables; none if the two conditions exclude each other. */
  static List<Clause> rows(Clause first, Clause second) {
    Clause other = second.after(first);
    Proof proof = Proof.of(NAME, first.proof, second.proof);
    List<Clause> rows = new ArrayList<>();
    for (boolean isUnion : new boolean[] {false, true}) {
      // A bit for each operand says whether it is its clause's right side.
      for (int[] row : new int[][] {{0, 3}, {0, 2}, {1, 3}, {0, 1}, {2, 3}}) {
        int changed = row[0] ^ row[1];
        boolean isEquality =
            ((changed & 1) == 0 || first.isEquality) && ((changed & 2) == 0 || second.isEquality);
        Clause joined =
            Simplify.clause(
                first.with(
                    other,
                    join(isUnion, first, other, row[0]),
                    isEquality,
                    join(isUnion, first, other, row[1]),
                    proof));
        if (joined != null) {
          rows.add(joined);
        }
      }
    }
    return rows;
  }

  private static Side join(boolean isUnion, Clause first, Clause second, int sides) {
    return new Side.Join(
        isUnion,
        (sides & 1) == 0 ? first.left : first.right,
        (sides & 2) == 0 ? second.left : second.right);
  }

  /**
   * Replaces one operand of a union or an intersection: on the left by a subset of it, on the right
   * by a superset. That is a row of the tables, and then {@link Combine1}.
   *
   * @param step relates two atomic expressions
   */
  static List<Clause> replace(Clause clause, Clause step) {
    if (!(step.left instanceof Side.Leaf) || !(step.right instanceof Side.Leaf)) {
      return List.of();
    }
    List<Clause> results = new ArrayList<>();
    replace(clause, step, true, results);
    replace(clause, step, false, results);
    return results;
  }

  private static void replace(Clause clause, Clause step, boolean onLeft, List<Clause> results) {
    Side side = onLeft ? clause.left : clause.right;
    if (!(side instanceof Side.Join)) {
      return;
    }
    for (Side.Leaf operand : side.leaves()) {
      if (!operand.resembles((Side.Leaf) (onLeft ? step.right : step.left))) {
        continue;
      }
      Clause apart = step.after(clause);
      Unifier unifier = new Unifier(apart.names.size());
      if (unifier.unify(operand, (Side.Leaf) (onLeft ? apart.right : apart.left))) {
        Side replaced =
            side.map(leaf -> !leaf.equals(operand) ? leaf : onLeft ? apart.left : apart.right);
        Clause draft =
            clause.with(
                apart,
                onLeft ? replaced : clause.left,
                clause.isEquality && step.isEquality,
                onLeft ? clause.right : replaced,
                Proof.of(NAME, clause.proof, step.proof));
        results.addAll(Simplify.eliminate(draft.under(unifier)));
      }
    }
  }
}
