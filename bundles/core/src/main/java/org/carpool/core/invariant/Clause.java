package org.carpool.core.invariant;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * An ordinary invariant, in the form that is reasoned about: its condition is one conjunction, and
 * its variables are numbered.
 */
final class Clause {
  /** What the planner can make of a clause. */
  enum Use {
    /** It relates two lone calls. */
    PAIR,
    /** It gives a third call that contains two others. */
    COVER,
    /** Nothing; but a pair or a cover may follow from it. */
    LEMMA
  }

  /** What to call each variable in print. Two may have one name. */
  final List<String> names;

  final List<Bound> condition;
  final Side left;
  final boolean isEquality;
  final Side right;

  /** The middle terms of its proof. It holds only where their calls are valid. */
  final List<Side.Leaf> through;

  final Proof proof;
  private @Nullable Order order;
  private @Nullable List<Clause> readings;

  Clause(
      List<String> names,
      List<Bound> condition,
      Side left,
      boolean isEquality,
      Side right,
      List<Side.Leaf> through,
      Proof proof) {
    this.names = names;
    this.condition = condition;
    this.left = left;
    this.isEquality = isEquality;
    this.right = right;
    this.through = through;
    this.proof = proof;
  }

  Order order() {
    if (order == null) {
      order = new Order(condition);
    }
    return order;
  }

  /** This clause; and for an equality, also the same read from right to left. */
  List<Clause> readings() {
    if (readings == null) {
      readings = isEquality ? List.of(this, relating(right, true, left)) : List.of(this);
    }
    return readings;
  }

  /** The leaves of both sides. */
  List<Side.Leaf> leaves() {
    List<Side.Leaf> leaves = new ArrayList<>(left.leaves());
    leaves.addAll(right.leaves());
    return leaves;
  }

  /** Another relation under the same condition. The leaves that drop out become middle terms. */
  Clause relating(Side newLeft, boolean equality, Side newRight) {
    List<Side.Leaf> middle = new ArrayList<>(through);
    middle.addAll(leaves());
    middle.removeAll(newLeft.leaves());
    middle.removeAll(newRight.leaves());
    return new Clause(names, condition, newLeft, equality, newRight, middle, proof);
  }

  Clause when(List<Bound> newCondition) {
    return new Clause(names, newCondition, left, isEquality, right, through, proof);
  }

  Clause by(Proof newProof) {
    return new Clause(names, condition, left, isEquality, right, through, newProof);
  }

  Clause under(Substitution substitution) {
    return under(substitution, names);
  }

  /** Substitutes, in the order left, right, condition, middle terms. */
  Clause under(Substitution substitution, List<String> newNames) {
    Side newLeft = left.under(substitution);
    Side newRight = right.under(substitution);
    List<Bound> newCondition = Bound.under(condition, substitution);
    List<Side.Leaf> middle = new ArrayList<>();
    for (Side.Leaf leaf : through) {
      middle.add(leaf.under(substitution));
    }
    return new Clause(newNames, newCondition, newLeft, isEquality, newRight, middle, proof);
  }

  Clause reshaped(UnaryOperator<Shape> change) {
    UnaryOperator<Side.Leaf> leaf =
        old -> new Side.Leaf(change.apply(old.shape()), old.arguments());
    return new Clause(
        names,
        condition,
        left.map(leaf::apply),
        isEquality,
        right.map(leaf::apply),
        through.stream().map(leaf).toList(),
        proof);
  }

  /** This clause renamed apart: its variables follow the other's, and it has the names of both. */
  Clause after(Clause other) {
    int offset = other.names.size();
    List<String> both = new ArrayList<>(other.names);
    both.addAll(names);
    return under(
        symbol -> symbol.isVariable() ? Symbol.variable(symbol.number() + offset) : symbol, both);
  }

  /**
   * What holds where this clause and another both do.
   *
   * @param other renamed apart by {@link #after}
   */
  Clause with(Clause other, Side newLeft, boolean equality, Side newRight, Proof newProof) {
    List<Side.Leaf> middle = new ArrayList<>(through);
    middle.addAll(other.through);
    middle.addAll(leaves());
    middle.addAll(other.leaves());
    return new Clause(
        other.names,
        Bound.both(condition, other.condition),
        newLeft,
        equality,
        newRight,
        middle,
        newProof);
  }

  Use use() {
    if (left.isCall() && right.isCall()) {
      return Use.PAIR;
    }
    return left instanceof Side.Join join
            && join.isUnion()
            && join.left().isCall()
            && join.right().isCall()
            && right.isCall()
            && variables(left).containsAll(variables(right))
        ? Use.COVER
        : Use.LEMMA;
  }

  static Set<Symbol> variables(Side side) {
    Set<Symbol> variables = new HashSet<>();
    for (Side.Leaf leaf : side.leaves()) {
      for (Symbol argument : leaf.arguments()) {
        if (argument.isVariable()) {
          variables.add(argument);
        }
      }
    }
    return variables;
  }
}
