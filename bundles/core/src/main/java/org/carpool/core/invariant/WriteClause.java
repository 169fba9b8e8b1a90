package org.carpool.core.invariant;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.carpool.core.syntax.Condition;
import org.carpool.core.syntax.Conjunct;
import org.carpool.core.syntax.Expression;
import org.carpool.core.syntax.Invariant;
import org.carpool.core.syntax.Term;

/** Turns a clause back into an invariant, with a name of its own for each variable. */
final class WriteClause {
  private static final List<String> ROW_NAMES = List.of("X", "Y", "Z", "W", "P", "Q", "Row");

  private final Clause clause;
  private final Set<String> taken = new HashSet<>();
  private final List<Term> variables = new ArrayList<>();

  WriteClause(Clause clause) {
    this.clause = clause;
    for (String name : clause.names) {
      variables.add(
          new Term.Variable(fresh(clause.proof.isGiven() ? name : name.replace("'", ""))));
    }
  }

  private String fresh(String wanted) {
    return taken.add(wanted) ? wanted : fresh(wanted + "'");
  }

  Invariant invariant(String origin) {
    List<Condition> atoms = new ArrayList<>();
    for (Bound bound : Simplify.withoutRedundancy(clause.condition)) {
      Term first = term(bound.left());
      Term second = term(bound.right());
      atoms.add(
          bound.left().isVariable()
              ? new Condition.Atom(first, bound.operator(), second)
              : new Condition.Atom(second, bound.operator().flip(), first));
    }
    return new Invariant(
        atoms.size() == 1 ? atoms.get(0) : new Condition.And(List.copyOf(atoms)),
        expression(clause.left),
        clause.isEquality ? Invariant.Relation.EQUAL : Invariant.Relation.SUBSET,
        expression(clause.right),
        origin,
        through());
  }

  /** The calls of the middle terms whose arguments are known without running anything. */
  private List<Term.Invocation> through() {
    List<Term.Invocation> calls = new ArrayList<>();
    for (Side.Leaf leaf : clause.through) {
      for (Conjunct conjunct : leaf.shape().fill(terms(leaf), name -> "#" + name).conjuncts()) {
        if (conjunct instanceof Conjunct.In in
            && in.call().arguments().stream().allMatch(WriteClause::isKnown)) {
          calls.add(in.call());
        }
      }
    }
    return List.copyOf(calls);
  }

  private static boolean isKnown(Term term) {
    return term instanceof Term.Variable variable
        ? !variable.root().startsWith("#")
        : term instanceof Term.Constant;
  }

  private Expression expression(Side side) {
    if (side instanceof Side.Join join) {
      Expression left = expression(join.left());
      Expression right = expression(join.right());
      return join.isUnion()
          ? new Expression.Union(left, right)
          : new Expression.Intersection(left, right);
    }
    Side.Leaf leaf = (Side.Leaf) side;
    Map<String, String> own = new HashMap<>();
    return leaf.shape()
        .fill(
            terms(leaf),
            name -> own.computeIfAbsent(name, unused -> fresh(leaf.isCall() ? rowName() : name)));
  }

  private String rowName() {
    for (String name : ROW_NAMES) {
      if (!taken.contains(name)) {
        return name;
      }
    }
    return "Row";
  }

  private List<Term> terms(Side.Leaf leaf) {
    List<Term> terms = new ArrayList<>();
    for (Symbol argument : leaf.arguments()) {
      terms.add(term(argument));
    }
    return terms;
  }

  private Term term(Symbol symbol) {
    return symbol.isVariable() ? variables.get(symbol.number()) : new Term.Constant(symbol.value());
  }
}
