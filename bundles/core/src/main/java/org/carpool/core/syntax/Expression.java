package org.carpool.core.syntax;

import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** One side of an invariant: it denotes a set. */
public sealed interface Expression {
  /** The conjunctions in this expression, from left to right. */
  Stream<Conjunction> conjunctions();

  /** This expression with each conjunction replaced. */
  Expression map(Function<Conjunction, Expression> change);

  /**
   * A code call condition.
   *
   * @param main the variables that it denotes; if there are none, that of its last call
   */
  record Conjunction(List<String> main, List<Conjunct> conjuncts) implements Expression {
    /** The call, if this is a lone {@code in(X, call)} over root variables and constants. */
    public Optional<Term.Invocation> simpleCall() {
      if (conjuncts.size() == 1
          && conjuncts.get(0) instanceof Conjunct.In in
          && in.element() instanceof Term.Variable element
          && element.isRoot()
          && (main.isEmpty() || main.equals(List.of(element.root())))
          && in.call().arguments().stream().noneMatch(Term.Invocation.class::isInstance)
          && in.call().variables().allMatch(other -> other.isRoot() && !other.equals(element))) {
        return Optional.of(in.call());
      }
      return Optional.empty();
    }

    @Override
    public Stream<Conjunction> conjunctions() {
      return Stream.of(this);
    }

    @Override
    public Expression map(Function<Conjunction, Expression> change) {
      return change.apply(this);
    }

    @Override
    public String toString() {
      return (main.isEmpty() ? "" : main + " ")
          + conjuncts.stream().map(Conjunct::toString).collect(Collectors.joining(" & "));
    }
  }

  /** {@code left union right}. */
  record Union(Expression left, Expression right) implements Expression {
    @Override
    public Stream<Conjunction> conjunctions() {
      return Stream.concat(left.conjunctions(), right.conjunctions());
    }

    @Override
    public Expression map(Function<Conjunction, Expression> change) {
      return new Union(left.map(change), right.map(change));
    }

    @Override
    public String toString() {
      return left + " union " + (right instanceof Union ? "(" + right + ")" : right);
    }
  }

  /** {@code left intersect right}, which binds more tightly than a union. */
  record Intersection(Expression left, Expression right) implements Expression {
    @Override
    public Stream<Conjunction> conjunctions() {
      return Stream.concat(left.conjunctions(), right.conjunctions());
    }

    @Override
    public Expression map(Function<Conjunction, Expression> change) {
      return new Intersection(left.map(change), right.map(change));
    }

    @Override
    public String toString() {
      return (left instanceof Union ? "(" + left + ")" : left)
          + " intersect "
          + (right instanceof Conjunction ? right : "(" + right + ")");
    }
  }
}
