package org.carpool.core.syntax;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.carpool.api.CarpoolException;
import org.carpool.api.ErrorCode;
import org.carpool.api.Operator;

/** Reads invariants. */
public final class InvariantParser {
  private static final int MAX_PARTS = ConjunctParser.MAX_CONJUNCTS;

  private final ConjunctParser in;
  private int conjunctions;

  private InvariantParser(String text) {
    in = new ConjunctParser(text, false);
  }

  /**
   * Reads all invariants of a text.
   *
   * @param origin what the text is, such as a file's name; with its line, each invariant's origin
   * @throws CarpoolException at the first error, with its origin, line and column
   */
  public static List<Invariant> parse(String text, String origin) {
    try {
      return new InvariantParser(text).all(origin);
    } catch (Fault e) {
      throw new CarpoolException(e.code(), origin + ", " + e.getMessage(), e);
    }
  }

  private List<Invariant> all(String origin) {
    List<Invariant> invariants = new ArrayList<>();
    while (!in.atEnd()) {
      if (!in.accept(";")) {
        invariants.add(invariant(origin));
        if (!in.atEnd()) {
          in.expect(";", "a ; after the invariant");
        }
      }
    }
    return List.copyOf(invariants);
  }

  private Invariant invariant(String origin) {
    Position start = in.peek().position();
    if (in.peek().is("in") && in.peekSecond().is("(")) {
      throw in.unexpected("a condition, such as true =>");
    }
    Condition condition = disjunction();
    try {
      condition.disjuncts();
    } catch (CarpoolException e) {
      throw Fault.at(start, e);
    }
    in.expect("=>", "=> after the condition");
    conjunctions = 0;
    Expression left = union();
    Invariant.Relation relation = Invariant.Relation.EQUAL;
    if (!in.accept("=")) {
      in.expect("subset", "= or subset");
      relation = Invariant.Relation.SUBSET;
    }
    return new Invariant(condition, left, relation, union(), origin + ", line " + start.line());
  }

  private Condition disjunction() {
    List<Condition> parts = in.separated("or", MAX_PARTS, "alternatives", this::conjunction);
    return parts.size() == 1 ? parts.get(0) : new Condition.Or(parts);
  }

  private Condition conjunction() {
    List<Condition> parts = in.separated("and", MAX_PARTS, "comparisons", this::primary);
    return parts.size() == 1 ? parts.get(0) : new Condition.And(parts);
  }

  private Condition primary() {
    if (in.accept("(")) {
      Condition inner = in.nested(this::disjunction);
      in.expect(")", "a ) to close the condition");
      return inner;
    }
    Position start = in.peek().position();
    if (in.atOperator()) {
      Conjunct.Compare compare = in.prefixComparison();
      return atom(compare.left(), compare.operator(), compare.right(), start);
    }
    Term left = in.value();
    if (!in.atOperator()
        && left instanceof Term.Constant flag
        && flag.value() instanceof Boolean truth) {
      return Condition.of(truth);
    }
    List<Condition> chain = new ArrayList<>();
    do {
      in.limit(chain.size() + 1, MAX_PARTS, "comparisons");
      Operator operator = in.operator();
      Term right = in.value();
      chain.add(atom(left, operator, right, start));
      left = right;
    } while (in.atOperator());
    return chain.size() == 1 ? chain.get(0) : new Condition.And(List.copyOf(chain));
  }

  private static Condition atom(Term left, Operator operator, Term right, Position position) {
    if (!Stream.concat(left.variables(), right.variables()).allMatch(Term.Variable::isRoot)) {
      throw new Fault(
          ErrorCode.SYNTAX, position, "a condition compares arguments and constants, not paths");
    }
    return new Condition.Atom(left, operator, right);
  }

  private Expression union() {
    Expression result = intersection();
    while (in.accept("union")) {
      result = new Expression.Union(result, intersection());
    }
    return result;
  }

  private Expression intersection() {
    Expression result = operand();
    while (in.accept("intersect")) {
      result = new Expression.Intersection(result, operand());
    }
    return result;
  }

  private Expression operand() {
    if (in.accept("(")) {
      Expression inner = in.nested(this::union);
      in.expect(")", "a ) to close the expression");
      return inner;
    }
    Position start = in.peek().position();
    in.limit(++conjunctions, MAX_PARTS, "operands");
    List<String> main = List.of();
    if (in.accept("[")) {
      main = in.separated(",", MAX_PARTS, "main variables", this::mainVariable);
      in.expect("]", "a ] after the main variables");
    }
    List<Conjunct> conjuncts = in.conjunction();
    if (conjuncts.stream().noneMatch(Conjunct.In.class::isInstance)) {
      throw new Fault(
          ErrorCode.SYNTAX, start, "an expression needs a call: in(X, source:function(...))");
    }
    for (String variable : main) {
      if (conjuncts.stream()
          .flatMap(Conjunct::variables)
          .noneMatch(used -> used.root().equals(variable))) {
        throw new Fault(
            ErrorCode.UNSAFE, start, "the main variable " + variable + " is in no conjunct");
      }
    }
    return new Expression.Conjunction(main, conjuncts);
  }

  private String mainVariable() {
    if (in.peek().kind() != Token.Kind.VARIABLE) {
      throw in.unexpected("a variable");
    }
    return in.take().text();
  }
}
