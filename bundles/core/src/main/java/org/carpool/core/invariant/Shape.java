package org.carpool.core.invariant;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.UnaryOperator;
import org.carpool.core.syntax.Condition;
import org.carpool.core.syntax.Conjunct;
import org.carpool.core.syntax.Expression;
import org.carpool.core.syntax.Invariant;
import org.carpool.core.syntax.Position;
import org.carpool.core.syntax.RenameSource;
import org.carpool.core.syntax.Term;
import org.jspecify.annotations.Nullable;

/**
 * A code call condition with a numbered hole for each constant and base variable. Two conditions
 * unify only if they have one shape. For a lone call the holes are its arguments.
 */
final class Shape {
  private final Expression.Conjunction template;
  private final String key;
  private final boolean isCall;

  private Shape(Expression.Conjunction template, boolean isCall) {
    this.template = template;
    this.isCall = isCall;
    Map<String, String> numbered = new HashMap<>();
    Expression.Conjunction plain =
        Variables.rename(
            template, name -> numbered.computeIfAbsent(name, unused -> "L" + numbered.size()));
    key = plain.toString().intern();
  }

  /**
   * Takes the shape of a condition.
   *
   * @param holes receives what stood in each hole
   */
  static Shape of(Expression.Conjunction conjunction, Set<String> base, List<Term> holes) {
    Set<String> outputs = Variables.outputs(conjunction);
    Expression.Conjunction template =
        Variables.replace(
            new Expression.Conjunction(Variables.main(conjunction), conjunction.conjuncts()),
            term -> {
              if (term instanceof Term.Variable variable
                  && (outputs.contains(variable.root()) || !base.contains(variable.root()))) {
                return term;
              }
              holes.add(term);
              return new Term.Parameter(String.valueOf(holes.size() - 1), Position.NONE);
            });
    return new Shape(template, conjunction.simpleCall().isPresent());
  }

  /** Whether this is a lone call. */
  boolean isCall() {
    return isCall;
  }

  /** The condition with its holes filled, and its own variables renamed. */
  Expression.Conjunction fill(List<Term> holes, UnaryOperator<String> ownName) {
    Expression.Conjunction filled =
        Variables.replace(
            Variables.rename(template, ownName),
            term ->
                term instanceof Term.Parameter hole
                    ? holes.get(Integer.parseInt(hole.name()))
                    : term);
    Expression.Conjunction implicit = new Expression.Conjunction(List.of(), filled.conjuncts());
    return Variables.main(implicit).equals(filled.main()) ? implicit : filled;
  }

  Shape renamed(RenameSource rename) {
    Invariant carrier =
        new Invariant(Condition.of(true), template, Invariant.Relation.EQUAL, template, "");
    return new Shape((Expression.Conjunction) rename.apply(carrier).left(), isCall);
  }

  /** The sources that the condition calls. */
  Set<String> sources() {
    Set<String> sources = new TreeSet<>();
    for (Conjunct conjunct : template.conjuncts()) {
      if (conjunct instanceof Conjunct.In in) {
        sources.add(in.call().source());
      }
    }
    return sources;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Shape that && key.equals(that.key);
  }

  @Override
  public int hashCode() {
    return key.hashCode();
  }

  @Override
  public String toString() {
    return key;
  }
}
