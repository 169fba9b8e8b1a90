package org.carpool.core.syntax;

import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;
import java.util.stream.Stream;
import org.carpool.api.CarpoolException;
import org.carpool.api.ErrorCode;
import org.carpool.api.Operator;

/** The condition of an invariant. */
public sealed interface Condition {
  /** The most disjuncts that a condition may spread into. */
  int MAX_DISJUNCTS = 256;

  /** The condition {@code true} or {@code false}. */
  static Condition of(boolean truth) {
    return truth ? new And(List.of()) : new Or(List.of());
  }

  /** A comparison of root variables and constants. */
  record Atom(Term left, Operator operator, Term right) implements Condition {
    @Override
    public String toString() {
      return left + " " + operator + " " + right;
    }
  }

  /** True if all parts are; so true if there are none. */
  record And(List<Condition> parts) implements Condition {
    @Override
    public String toString() {
      StringJoiner text = new StringJoiner(" and ").setEmptyValue("true");
      parts.forEach(part -> text.add(part instanceof Or ? "(" + part + ")" : part.toString()));
      return text.toString();
    }
  }

  /** True if some part is; so false if there are none. */
  record Or(List<Condition> parts) implements Condition {
    @Override
    public String toString() {
      StringJoiner text = new StringJoiner(" or ").setEmptyValue("false");
      parts.forEach(part -> text.add(part.toString()));
      return text.toString();
    }
  }

  /**
   * The disjunctive normal form: the condition holds if all atoms of some list do.
   *
   * @throws CarpoolException {@code too_large} past {@link #MAX_DISJUNCTS}
   */
  default List<List<Atom>> disjuncts() {
    if (this instanceof Atom atom) {
      return List.of(List.of(atom));
    }
    List<List<Atom>> result = new ArrayList<>();
    if (this instanceof Or or) {
      or.parts().forEach(part -> result.addAll(part.disjuncts()));
      return bounded(result);
    }
    result.add(List.of());
    for (Condition part : ((And) this).parts()) {
      List<List<Atom>> before = List.copyOf(result);
      result.clear();
      for (List<Atom> added : part.disjuncts()) {
        before.forEach(atoms -> result.add(Stream.concat(atoms.stream(), added.stream()).toList()));
        bounded(result);
      }
    }
    return result;
  }

  private static List<List<Atom>> bounded(List<List<Atom>> disjuncts) {
    if (disjuncts.size() > MAX_DISJUNCTS) {
      throw new CarpoolException(
          ErrorCode.TOO_LARGE, "the condition has more than " + MAX_DISJUNCTS + " cases; split it");
    }
    return disjuncts;
  }
}
