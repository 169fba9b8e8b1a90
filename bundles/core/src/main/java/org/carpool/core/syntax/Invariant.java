package org.carpool.core.syntax;

import java.util.stream.Stream;

/**
 * {@code condition => left relation right}.
 *
 * @param origin where it was read or how it was derived, for users
 */
public record Invariant(
    Condition condition, Expression left, Relation relation, Expression right, String origin) {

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
