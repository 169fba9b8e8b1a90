package org.carpool.core.invariant;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.carpool.core.syntax.Conjunct;
import org.carpool.core.syntax.Expression;
import org.carpool.core.syntax.Term;

/**
 * The paper's Combine_1: from {@code A ⊆ B} and {@code C ⊆ D}, where B implies C, follows {@code A
 * ⊆ D}. It is an equality if all three links are.
 *
 * <p>Unlike in the paper, the two clauses are renamed apart, B and C are unified, and the variables
 * that only they have are eliminated. The caller tries an equality both ways, and checks that a
 * result is new. A link through a third invariant is two steps.
 */
final class Combine1 {
  private static final String NAME = "Combine1";

  private final ChkImp chkImp;

  Combine1(ChkImp chkImp) {
    this.chkImp = chkImp;
  }

  List<Clause> apply(Clause first, Clause second) {
    return apply(first, second, Proof.of(NAME, first.proof, second.proof));
  }

  List<Clause> apply(Clause first, Clause second, Proof proof) {
    if (first.right instanceof Side.Leaf end
        && second.left instanceof Side.Leaf start
        && !end.resembles(start)) {
      return List.of();
    }
    Clause next = second.after(first);
    List<Clause> results = new ArrayList<>();
    for (Unifier unifier : new Unifier(next.names.size()).overlay(first.right, next.left)) {
      Side end = first.right.under(unifier);
      Side start = next.left.under(unifier);
      if (chkImp.implies(end, start)) {
        boolean isEquality = first.isEquality && second.isEquality && chkImp.implies(start, end);
        results.addAll(
            Simplify.eliminate(
                first.with(next, first.left, isEquality, next.right, proof).under(unifier)));
      }
    }
    return results;
  }

  /**
   * Combines a clause with tautologies, to get a lone call on a side that has more: {@code A ⊆ A ∪
   * B}, {@code A ∩ B ⊆ A}, {@code A = A ∩ A}, or {@code A & test ⊆ A}.
   */
  List<Clause> withTautologies(Clause clause) {
    Proof proof = Proof.of("ChkImp", clause.proof);
    List<Clause> results = new ArrayList<>();
    if (clause.left instanceof Side.Join) {
      for (Side.Leaf leaf : clause.left.leaves()) {
        results.addAll(apply(reflexive(leaf, clause), clause, proof));
      }
    }
    if (clause.right instanceof Side.Join) {
      for (Side.Leaf leaf : clause.right.leaves()) {
        results.addAll(apply(clause, reflexive(leaf, clause), proof));
      }
    } else if (clause.right instanceof Side.Leaf conjunction && !conjunction.isCall()) {
      for (Side.Leaf call : calls(conjunction)) {
        if (chkImp.implies(conjunction, call)) {
          results.addAll(Simplify.eliminate(clause.relating(clause.left, false, call).by(proof)));
        }
      }
    }
    return results;
  }

  private static Clause reflexive(Side.Leaf leaf, Clause owner) {
    return new Clause(owner.names, List.of(), leaf, true, leaf, List.of(), owner.proof);
  }

  /** The calls of a conjunction that need nothing but its holes. */
  private static List<Side.Leaf> calls(Side.Leaf conjunction) {
    List<Term> holes = new ArrayList<>();
    for (int i = 0; i < conjunction.arguments().size(); i++) {
      holes.add(new Term.Constant(i));
    }
    List<Side.Leaf> calls = new ArrayList<>();
    for (Conjunct conjunct : conjunction.shape().fill(holes, name -> name).conjuncts()) {
      Expression.Conjunction lone = new Expression.Conjunction(List.of(), List.of(conjunct));
      if (lone.simpleCall().filter(call -> call.variables().findAny().isEmpty()).isPresent()) {
        List<Term> used = new ArrayList<>();
        Shape shape = Shape.of(lone, Set.of(), used);
        calls.add(
            new Side.Leaf(
                shape,
                used.stream()
                    .map(hole -> conjunction.arguments().get(holes.indexOf(hole)))
                    .toList()));
      }
    }
    return calls;
  }
}
