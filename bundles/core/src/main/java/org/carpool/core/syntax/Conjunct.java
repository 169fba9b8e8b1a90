package org.carpool.core.syntax;

import java.util.List;
import java.util.stream.Stream;
import org.carpool.api.Operator;

/** One part of a code call condition. */
public sealed interface Conjunct {
  /** The terms, from left to right. */
  List<Term> terms();

  default Stream<Term.Variable> variables() {
    return terms().stream().flatMap(Term::variables);
  }

  /** {@code in(element, call)}. */
  record In(Term element, Term.Invocation call) implements Conjunct {
    @Override
    public List<Term> terms() {
      return List.of(element, call);
    }

    @Override
    public String toString() {
      return "in(" + element + ", " + call + ")";
    }
  }

  /** {@code left operator right}. */
  record Compare(Term left, Operator operator, Term right) implements Conjunct {
    @Override
    public List<Term> terms() {
      return List.of(left, right);
    }

    @Override
    public String toString() {
      return left + " " + operator + " " + right;
    }
  }

  /** {@code term is null}, or {@code term is not null}. */
  record NullTest(Term term, boolean wantsNull) implements Conjunct {
    @Override
    public List<Term> terms() {
      return List.of(term);
    }

    @Override
    public String toString() {
      return term + (wantsNull ? " is null" : " is not null");
    }
  }
}
