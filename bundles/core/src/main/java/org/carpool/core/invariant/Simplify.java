package org.carpool.core.invariant;

import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.carpool.api.Operator;
import org.carpool.core.syntax.Invariant;
import org.jspecify.annotations.Nullable;

/**
 * The paper's simplify: finds a condition false, or gives a shorter one that says the same.
 *
 * <p>The paper assumes one total order. Here only what {@link Order} allows is concluded, so {@code
 * X < 0 or X >= 0} stays as it is: it is false of text.
 */
public final class Simplify {
  static final String NAME = "Simplify";

  /** The most ways in which the middle variables of one clause are given values. */
  private static final int MAX_WITNESSES = 16;

  private Simplify() {}

  /**
   * Splits an invariant into ordinary ones that together say the same. Their conditions can hold,
   * and have no equalities: those are substituted.
   *
   * @return nothing if the invariant is beyond reasoning
   */
  public static Optional<List<Invariant>> cases(Invariant invariant) {
    return Optional.ofNullable(ReadClauses.of(invariant, Proof.given(0)))
        .map(
            clauses ->
                clauses.stream()
                    .map(clause -> new WriteClause(clause).invariant(invariant.origin()))
                    .toList());
  }

  /**
   * Substitutes what has to be equal, drops what is evident, and numbers the variables as they
   * appear.
   *
   * @return null if the condition cannot hold, or a call has a null argument
   */
  static @Nullable Clause clause(Clause clause) {
    Order order = clause.order();
    if (!order.isSatisfiable()) {
      return null;
    }
    Unifier equal = new Unifier(clause.names.size());
    List<Symbol> symbols = order.symbols();
    for (int i = 0; i < symbols.size(); i++) {
      for (int j = 0; j < i; j++) {
        if (order.isEqual(symbols.get(i), symbols.get(j))) {
          equal.unify(symbols.get(i), symbols.get(j));
        }
      }
    }
    List<Bound> condition = new ArrayList<>();
    for (Bound bound : Bound.under(clause.condition, equal)) {
      if (!isEvident(bound)) {
        condition.add(bound);
      }
    }
    Clause plain = renumber(clause.when(condition), equal);
    List<Side.Leaf> ends = plain.leaves();
    List<Side.Leaf> middle = new ArrayList<>();
    for (Side.Leaf leaf : plain.through) {
      if (!ends.contains(leaf) && !middle.contains(leaf)) {
        middle.add(leaf);
      }
    }
    for (Side.Leaf leaf : ends) {
      if (leaf.isCall() && leaf.arguments().contains(Symbol.constant(null))) {
        return null;
      }
    }
    return new Clause(
        plain.names,
        plain.condition,
        plain.left,
        plain.isEquality,
        plain.right,
        middle,
        plain.proof);
  }

  /** For a bound of a condition that can hold. */
  private static boolean isEvident(Bound bound) {
    return bound.left().equals(bound.right())
        || (!bound.left().isVariable()
            && !bound.right().isVariable()
            && new Order(List.of()).entails(bound));
  }

  private static Clause renumber(Clause clause, Unifier equal) {
    List<String> names = new ArrayList<>();
    @Nullable Symbol[] renumbered = new Symbol[clause.names.size()];
    return clause.under(
        symbol -> {
          Symbol kept = equal.apply(symbol);
          if (!kept.isVariable()) {
            return kept;
          }
          Symbol result = renumbered[kept.number()];
          if (result == null) {
            result = Symbol.variable(names.size());
            renumbered[kept.number()] = result;
            names.add(clause.names.get(kept.number()));
          }
          return result;
        },
        names);
  }

  /**
   * Simplifies a clause, and rids it of the variables that stand on neither side.
   *
   * <p>Such a variable is replaced by one of its own inclusive bounds. Dropping it would claim that
   * a value lies between two others, and none lies between 1 and 2.
   */
  static List<Clause> eliminate(Clause clause) {
    List<Clause> found = new ArrayList<>();
    eliminate(clause, found, new int[] {MAX_WITNESSES});
    return found;
  }

  private static void eliminate(Clause draft, List<Clause> found, int[] witnesses) {
    Clause clause = clause(draft);
    if (clause == null) {
      return;
    }
    int ends = endVariables(clause);
    if (ends == clause.names.size()) {
      found.add(clause);
      return;
    }
    Symbol middle = Symbol.variable(ends);
    Order order = clause.order();
    for (Symbol witness : order.symbols()) {
      if (witness.number() < ends
          && (order.isAtMost(witness, middle) || order.isAtMost(middle, witness))
          && !order.isLess(witness, middle)
          && !order.isLess(middle, witness)
          && witnesses[0]-- > 0) {
        eliminate(
            clause.under(symbol -> symbol.equals(middle) ? witness : symbol), found, witnesses);
      }
    }
  }

  /** How many variables stand on the sides of a simplified clause. They are its first. */
  static int endVariables(Clause clause) {
    int count = 0;
    for (Side.Leaf leaf : clause.leaves()) {
      for (Symbol argument : leaf.arguments()) {
        count = Math.max(count, argument.number() + 1);
      }
    }
    return count;
  }

  /** A conjunction without the comparisons that follow from the others. */
  static List<Bound> withoutRedundancy(List<Bound> condition) {
    List<Bound> kept = new ArrayList<>(condition);
    for (int i = kept.size() - 1; i >= 0; i--) {
      Bound bound = kept.remove(i);
      if (!new Order(kept).entails(bound)) {
        kept.add(i, bound);
      }
    }
    return kept;
  }

  /**
   * One conjunction that says just what the disjunction of two does; null if none is found.
   *
   * @param harmless further cases that it may take in
   */
  static @Nullable List<Bound> either(Order one, Order other, List<List<Bound>> harmless) {
    Set<Symbol> symbols = new LinkedHashSet<>(one.symbols());
    symbols.addAll(other.symbols());
    List<Bound> common = new ArrayList<>();
    for (Symbol left : symbols) {
      for (Symbol right : symbols) {
        for (Operator operator : List.of(Operator.LESS, Operator.AT_MOST, Operator.NOT_EQUAL)) {
          Bound bound = new Bound(left, operator, right);
          if (!isEvident(bound) && one.entails(bound) && other.entails(bound)) {
            common.add(bound);
            break;
          }
        }
      }
    }
    List<List<Bound>> cases = new ArrayList<>(List.of(one.bounds(), other.bounds()));
    cases.addAll(harmless);
    return new Order(common).entailsOneOf(cases) ? withoutRedundancy(common) : null;
  }
}
