package org.carpool.core.invariant;

import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.carpool.core.syntax.Invariant;
import org.carpool.core.syntax.InvariantParser;

/** Reads and prints clauses for tests. In their text, {@code d:f(V)} is short for a lone call. */
public final class Reasoning {
  static final ChkImp OMEGA = ChkImp.omega();
  private static final Pattern SHORT_CALL = Pattern.compile("(?<!, )\\b\\w+:\\w+\\([^()]*\\)");

  private Reasoning() {}

  public static List<Invariant> parse(String text) {
    return InvariantParser.parse(SHORT_CALL.matcher(text).replaceAll("in(Row, $0)"), "test");
  }

  static String brief(Invariant invariant) {
    return invariant
        .toString()
        .replaceAll("(?<!& )in\\(\\w+'*, (\\w+:\\w+\\([^()]*\\))\\)(?! &)", "$1");
  }

  static Clause clause(String text) {
    return ReadClauses.of(parse(text).get(0), Proof.given(0)).get(0);
  }

  static List<String> brief(List<Clause> clauses) {
    return clauses.stream().map(clause -> brief(new WriteClause(clause).invariant(""))).toList();
  }

  static Closure closure(String text) {
    return new ComputeDerivedInvariants().apply(Map.of(), parse(text));
  }

  static List<String> derived(Closure closure) {
    return closure.derived().stream().map(each -> brief(each.invariant())).toList();
  }

  static List<String> derived(String text) {
    return derived(closure(text));
  }

  static boolean isTautology(String text) {
    return new ChkTaut(OMEGA).holds(parse(text).get(0));
  }

  static boolean entails(String known, String goal) {
    return new ChkEnt(OMEGA).follows(clause(goal), List.of(clause(known)));
  }
}
