package org.carpool.core.invariant;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.carpool.core.syntax.Condition;
import org.carpool.core.syntax.Expression;
import org.carpool.core.syntax.Invariant;
import org.carpool.core.syntax.Term;
import org.jspecify.annotations.Nullable;

/** Turns an invariant into clauses: one for each disjunct of its condition that can hold. */
final class ReadClauses {
  /** What follows from a condition takes time that is cubic in its length. */
  static final int MAX_COMPARISONS = 64;

  private final Set<String> base;
  private final List<String> names;
  private boolean readable = true;

  private ReadClauses(Invariant invariant) {
    base = Variables.base(invariant);
    names = List.copyOf(base);
  }

  /**
   * Reads an invariant.
   *
   * @return null if it is beyond reasoning: too long, or with a base variable that starts a path or
   *     is a main variable
   */
  static @Nullable List<Clause> of(Invariant invariant, Proof proof) {
    ReadClauses reader = new ReadClauses(invariant);
    Side left = reader.side(invariant.left());
    Side right = reader.side(invariant.right());
    boolean isEquality = invariant.relation() == Invariant.Relation.EQUAL;
    List<Clause> clauses = new ArrayList<>();
    for (List<Condition.Atom> atoms : invariant.condition().disjuncts()) {
      if (!reader.readable || atoms.size() > MAX_COMPARISONS) {
        return null;
      }
      List<Bound> condition = new ArrayList<>();
      for (Condition.Atom atom : atoms) {
        condition.add(
            Bound.of(reader.symbol(atom.left()), atom.operator(), reader.symbol(atom.right())));
      }
      Clause clause =
          Simplify.clause(
              new Clause(reader.names, condition, left, isEquality, right, List.of(), proof));
      if (clause != null) {
        clauses.add(clause);
      }
    }
    return clauses;
  }

  /** Reads those of some invariants that are not beyond reasoning, and numbers them for proofs. */
  static List<Clause> all(List<Invariant> invariants, int firstNumber) {
    List<Clause> clauses = new ArrayList<>();
    for (int i = 0; i < invariants.size(); i++) {
      clauses.addAll(
          Objects.requireNonNullElse(
              of(invariants.get(i), Proof.given(firstNumber + i)), List.of()));
    }
    return clauses;
  }

  /** The two sides as they stand, whatever the condition; empty if they are beyond reasoning. */
  static List<Side> sides(Invariant invariant) {
    ReadClauses reader = new ReadClauses(invariant);
    List<Side> sides = List.of(reader.side(invariant.left()), reader.side(invariant.right()));
    return reader.readable ? sides : List.of();
  }

  private Side side(Expression expression) {
    if (expression instanceof Expression.Union union) {
      return new Side.Join(true, side(union.left()), side(union.right()));
    } else if (expression instanceof Expression.Intersection both) {
      return new Side.Join(false, side(both.left()), side(both.right()));
    }
    Expression.Conjunction conjunction = (Expression.Conjunction) expression;
    for (String main : conjunction.main()) {
      readable &= !base.contains(main) || Variables.outputs(conjunction).contains(main);
    }
    List<Term> holes = new ArrayList<>();
    Shape shape = Shape.of(conjunction, base, holes);
    List<Symbol> arguments = new ArrayList<>();
    for (Term hole : holes) {
      arguments.add(symbol(hole));
    }
    return new Side.Leaf(shape, arguments);
  }

  private Symbol symbol(Term term) {
    if (term instanceof Term.Variable variable) {
      readable &= variable.isRoot();
      return Symbol.variable(names.indexOf(variable.root()));
    }
    return Symbol.constant(((Term.Constant) term).value());
  }
}
