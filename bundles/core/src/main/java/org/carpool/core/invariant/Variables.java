package org.carpool.core.invariant;

import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.carpool.api.Operator;
import org.carpool.core.syntax.Condition;
import org.carpool.core.syntax.Conjunct;
import org.carpool.core.syntax.Expression;
import org.carpool.core.syntax.Invariant;
import org.carpool.core.syntax.Position;
import org.carpool.core.syntax.Term;

/** Tells the paper's base, main and auxiliary variables apart, and replaces them. */
public final class Variables {
  private Variables() {}

  /**
   * The variables that an invariant speaks of for all values: those of its condition, and those
   * that one of its conjunctions needs and cannot bind. What an {@code in} binds is its
   * conjunction's own, whatever the name means elsewhere.
   */
  public static Set<String> base(Invariant invariant) {
    Set<String> base = new LinkedHashSet<>();
    for (Expression.Conjunction conjunction : conjunctions(invariant)) {
      Set<String> bound = outputs(conjunction);
      for (int known = -1; known < bound.size(); ) {
        known = bound.size();
        conjunction.conjuncts().forEach(conjunct -> assign(conjunct, bound));
      }
      for (Conjunct conjunct : conjunction.conjuncts()) {
        conjunct.terms().forEach(term -> collect(term, bound, base));
      }
    }
    for (List<Condition.Atom> atoms : invariant.condition().disjuncts()) {
      for (Condition.Atom atom : atoms) {
        collect(atom.left(), Set.of(), base);
        collect(atom.right(), Set.of(), base);
      }
    }
    return base;
  }

  private static void collect(Term term, Set<String> except, Set<String> into) {
    if (term instanceof Term.Invocation call) {
      call.arguments().forEach(argument -> collect(argument, except, into));
    } else if (term instanceof Term.Variable variable && !except.contains(variable.root())) {
      into.add(variable.root());
    }
  }

  private static void assign(Conjunct conjunct, Set<String> bound) {
    if (conjunct instanceof Conjunct.Compare compare && compare.operator() == Operator.EQUAL) {
      for (int side = 0; side < 2; side++) {
        if (compare.terms().get(side) instanceof Term.Variable target
            && target.isRoot()
            && compare
                .terms()
                .get(1 - side)
                .variables()
                .allMatch(used -> bound.contains(used.root()))) {
          bound.add(target.root());
        }
      }
    }
  }

  /** The conjunctions of both sides, from left to right. */
  public static List<Expression.Conjunction> conjunctions(Invariant invariant) {
    return Stream.concat(invariant.left().conjunctions(), invariant.right().conjunctions())
        .toList();
  }

  /** The variables that a conjunction's calls bind. */
  static Set<String> outputs(Expression.Conjunction conjunction) {
    Set<String> outputs = new LinkedHashSet<>();
    for (Conjunct conjunct : conjunction.conjuncts()) {
      if (conjunct instanceof Conjunct.In in
          && in.element() instanceof Term.Variable element
          && element.isRoot()) {
        outputs.add(element.root());
      }
    }
    return outputs;
  }

  /** The variables that a conjunction denotes: those listed, or else the last that a call binds. */
  public static List<String> main(Expression.Conjunction conjunction) {
    List<String> main = conjunction.main();
    for (int i = conjunction.conjuncts().size() - 1; main.isEmpty() && i >= 0; i--) {
      if (conjunction.conjuncts().get(i) instanceof Conjunct.In in
          && in.element() instanceof Term.Variable element
          && element.isRoot()) {
        main = List.of(element.root());
      }
    }
    return main;
  }

  /** A conjunction with some of its base variables replaced by values. */
  public static Expression.Conjunction ground(
      Expression.Conjunction conjunction, Map<String, Object> values) {
    Set<String> outputs = outputs(conjunction);
    return replace(
        conjunction,
        term ->
            term instanceof Term.Variable variable
                    && !outputs.contains(variable.root())
                    && values.containsKey(variable.root())
                ? new Term.Constant(values.get(variable.root()))
                : term);
  }

  static Expression.Conjunction rename(
      Expression.Conjunction conjunction, UnaryOperator<String> name) {
    List<Conjunct> conjuncts =
        replace(
                conjunction,
                term ->
                    term instanceof Term.Variable variable
                        ? new Term.Variable(
                            name.apply(variable.root()), variable.fields(), Position.NONE)
                        : term)
            .conjuncts();
    List<String> main = new ArrayList<>(conjunction.main());
    main.replaceAll(name);
    return new Expression.Conjunction(main, conjuncts);
  }

  /** Replaces every term that is no call, from left to right. */
  static Expression.Conjunction replace(
      Expression.Conjunction conjunction, UnaryOperator<Term> change) {
    List<Conjunct> conjuncts = new ArrayList<>();
    for (Conjunct conjunct : conjunction.conjuncts()) {
      if (conjunct instanceof Conjunct.In in) {
        conjuncts.add(new Conjunct.In(change.apply(in.element()), replace(in.call(), change)));
      } else if (conjunct instanceof Conjunct.Compare compare) {
        conjuncts.add(
            new Conjunct.Compare(
                change.apply(compare.left()), compare.operator(), change.apply(compare.right())));
      } else if (conjunct instanceof Conjunct.NullTest test) {
        conjuncts.add(new Conjunct.NullTest(change.apply(test.term()), test.wantsNull()));
      }
    }
    return new Expression.Conjunction(conjunction.main(), conjuncts);
  }

  private static Term.Invocation replace(Term.Invocation call, UnaryOperator<Term> change) {
    List<Term> arguments = new ArrayList<>();
    for (Term argument : call.arguments()) {
      arguments.add(
          argument instanceof Term.Invocation inner
              ? replace(inner, change)
              : change.apply(argument));
    }
    return new Term.Invocation(call.source(), call.function(), arguments, call.position());
  }
}
