package org.carpool.core.invariant;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.carpool.api.Operator;
import org.carpool.core.syntax.Condition;
import org.carpool.core.syntax.Conjunct;
import org.carpool.core.syntax.Expression;
import org.carpool.core.syntax.Position;
import org.carpool.core.syntax.Term;

/**
 * The paper's Trans: moves a conjunction of comparisons into an expression, which is then empty
 * wherever they fail. {@code C => A subset B} says the same as {@code true => Trans(C, A) subset
 * Trans(C, B)}.
 *
 * <p>The paper spells every comparison with the arithmetic of {@code ag}. That is done here only
 * beside a number; any other stays a comparison. The paper also turns the larger variable into an
 * auxiliary one, which loses the equivalence. Here both stay base variables.
 */
final class Trans {
  private Trans() {}

  static Expression apply(List<Condition.Atom> atoms, Expression expression) {
    return expression.map(conjunction -> apply(atoms, conjunction));
  }

  private static Expression apply(List<Condition.Atom> atoms, Expression.Conjunction conjunction) {
    Set<String> taken = new HashSet<>();
    atoms.forEach(
        atom ->
            Stream.concat(atom.left().variables(), atom.right().variables())
                .forEach(variable -> taken.add(variable.root())));
    Set<String> captured = new HashSet<>(Variables.outputs(conjunction));
    captured.retainAll(taken);
    conjunction.conjuncts().stream()
        .flatMap(Conjunct::variables)
        .forEach(variable -> taken.add(variable.root()));
    Map<String, String> renamed = new HashMap<>();
    Expression.Conjunction apart =
        Variables.rename(
            conjunction,
            name ->
                captured.contains(name)
                    ? renamed.computeIfAbsent(name, unused -> fresh(name, taken))
                    : name);
    List<Conjunct> conjuncts = new ArrayList<>(apart.conjuncts());
    for (Condition.Atom atom : atoms) {
      Operator operator = atom.operator();
      boolean orders = operator != Operator.EQUAL && operator != Operator.NOT_EQUAL;
      if (orders && (isNumber(atom.left()) || isNumber(atom.right()))) {
        boolean ascends = operator.accepts(-1);
        Term gap = new Term.Variable(fresh("Gap", taken));
        conjuncts.add(
            new Conjunct.In(
                gap,
                arithmetic(
                    "subtraction",
                    ascends ? atom.right() : atom.left(),
                    ascends ? atom.left() : atom.right())));
        conjuncts.add(
            new Conjunct.In(
                new Term.Constant(1L), arithmetic(operator.accepts(0) ? "geq_0" : "ge_0", gap)));
      } else {
        conjuncts.add(new Conjunct.Compare(atom.left(), operator, atom.right()));
      }
    }
    return new Expression.Conjunction(Variables.main(apart), conjuncts);
  }

  private static String fresh(String wanted, Set<String> taken) {
    return taken.add(wanted) ? wanted : fresh(wanted + "'", taken);
  }

  private static boolean isNumber(Term term) {
    return term instanceof Term.Constant constant && constant.value() instanceof Number;
  }

  private static Term.Invocation arithmetic(String function, Term... arguments) {
    return new Term.Invocation("ag", function, List.of(arguments), Position.NONE);
  }
}
