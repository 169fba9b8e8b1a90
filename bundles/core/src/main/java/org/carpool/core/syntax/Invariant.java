package org.carpool.core.syntax;

import java.util.List;
import java.util.stream.Stream;

/**
 * {@code condition => left relation right}.
 *
 * @param origin where it was read or how it was derived, for users
 * @param through the middle calls of its derivation. It holds only where each of them is a valid,
 *     canonical call, which no reasoning can know beforehand
 */
public record Invariant(
    Condition condition,
    Expression left,
    Relation relation,
    Expression right,
    String origin,
    List<Term.Invocation> through) {

  /** An invariant that was stated, not derived. */
  public Invariant(
      Condition condition, Expression left, Relation relation, Expression right, String origin) {
    this(condition, left, relation, right, origin, List.of());
  }

  /** How the two sides relate. */
  public enum Relation {
    EQUAL,
    SUBSET
  }

  /** Every call in the invariant, those that are arguments too. */
  public Stream<Term.Invocation> calls() {
    return Stream.concat(left.conjunctions(), right.conjunctions())
        .flatMap(conjunction -> conjunction.conjuncts().stream())
        .flatMap(conjunct -> conjunct.terms().stream())
        .flatMap(Invariant::calls);
  }

  private static Stream<Term.Invocation> calls(Term term) {
    return term instanceof Term.Invocation call
        ? Stream.concat(Stream.of(call), call.arguments().stream().flatMap(Invariant::calls))
        : Stream.empty();
  }

  @Override
  public String toString() {
    return condition + " => " + left + (relation == Relation.EQUAL ? " = " : " subset ") + right;
  }
}
