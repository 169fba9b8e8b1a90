package org.carpool.core.invariant;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.carpool.core.syntax.Conjunct;
import org.carpool.core.syntax.Expression;
import org.carpool.core.syntax.Term;

/**
 * Lays each conjunct of one condition on a conjunct of another, under one consistent mapping of its
 * variables. The other then asks at least as much, and so denotes a subset.
 */
final class Homomorphism {
  private static final int MAX_STEPS = 10_000;
  private static final String OWN = "#";

  private final List<Conjunct> from;
  private final List<Conjunct> onto;
  private int steps;

  private Homomorphism(List<Conjunct> from, List<Conjunct> onto) {
    this.from = from;
    this.onto = onto;
  }

  static boolean exists(Side.Leaf wide, Side.Leaf narrow) {
    Expression.Conjunction from = spell(wide);
    Expression.Conjunction onto = spell(narrow);
    List<String> wideMain = Variables.main(from);
    List<String> narrowMain = Variables.main(onto);
    Map<String, String> mapping = new HashMap<>();
    boolean fits = wideMain.size() == narrowMain.size();
    for (int i = 0; fits && i < wideMain.size(); i++) {
      fits = map(wideMain.get(i), narrowMain.get(i), mapping);
    }
    return fits && new Homomorphism(from.conjuncts(), onto.conjuncts()).extend(0, mapping);
  }

  private static Expression.Conjunction spell(Side.Leaf leaf) {
    List<Term> holes = new ArrayList<>();
    for (Symbol hole : leaf.arguments()) {
      holes.add(
          hole.isVariable() ? new Term.Variable(hole.toString()) : new Term.Constant(hole.value()));
    }
    return leaf.shape().fill(holes, name -> OWN + name);
  }

  private boolean extend(int next, Map<String, String> mapping) {
    if (next == from.size()) {
      return true;
    }
    Conjunct conjunct = from.get(next);
    for (Conjunct target : onto) {
      Map<String, String> further = new HashMap<>(mapping);
      if (++steps <= MAX_STEPS
          && kind(conjunct).equals(kind(target))
          && lay(conjunct.terms(), target.terms(), further)
          && extend(next + 1, further)) {
        return true;
      }
    }
    return false;
  }

  private static Object kind(Conjunct conjunct) {
    if (conjunct instanceof Conjunct.Compare compare) {
      return compare.operator();
    }
    return conjunct instanceof Conjunct.NullTest test ? test.wantsNull() : "in";
  }

  private static boolean lay(List<Term> terms, List<Term> targets, Map<String, String> mapping) {
    boolean fits = terms.size() == targets.size();
    for (int i = 0; fits && i < terms.size(); i++) {
      fits = lay(terms.get(i), targets.get(i), mapping);
    }
    return fits;
  }

  private static boolean lay(Term term, Term target, Map<String, String> mapping) {
    if (term instanceof Term.Invocation call && target instanceof Term.Invocation other) {
      return call.source().equals(other.source())
          && call.function().equals(other.function())
          && lay(call.arguments(), other.arguments(), mapping);
    } else if (term instanceof Term.Variable own
        && own.root().startsWith(OWN)
        && target instanceof Term.Variable other) {
      return own.fields().equals(other.fields())
          && other.root().startsWith(OWN)
          && map(own.root(), other.root(), mapping);
    }
    return term.equals(target);
  }

  private static boolean map(String variable, String target, Map<String, String> mapping) {
    return mapping.computeIfAbsent(variable, unused -> target).equals(target);
  }
}
