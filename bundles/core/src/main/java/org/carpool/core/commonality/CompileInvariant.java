package org.carpool.core.commonality;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.carpool.api.Operator;
import org.carpool.core.syntax.Condition;
import org.carpool.core.syntax.Expression;
import org.carpool.core.syntax.Invariant;
import org.carpool.core.syntax.Term;
import org.jspecify.annotations.Nullable;

/**
 * Turns an invariant into the rules that the planner can match against lone calls. What it cannot
 * use, it leaves out, which is always safe.
 */
final class CompileInvariant {
  private final Invariant invariant;
  private final Function<Term.Invocation, @Nullable Callee> callees;
  private final List<Rule> rules = new ArrayList<>();

  /** A lone call to a read that exists. */
  private record Shape(Callee callee, List<Term> arguments) {}

  private CompileInvariant(
      Invariant invariant, Function<Term.Invocation, @Nullable Callee> callees) {
    this.invariant = invariant;
    this.callees = callees;
  }

  static List<Rule> compile(
      Invariant invariant, Function<Term.Invocation, @Nullable Callee> callees) {
    CompileInvariant compiler = new CompileInvariant(invariant, callees);
    boolean equal = invariant.relation() == Invariant.Relation.EQUAL;
    for (List<Condition.Atom> atoms : invariant.condition().disjuncts()) {
      compiler.subset(atoms, invariant.left(), invariant.right(), equal);
      if (equal) {
        compiler.subset(atoms, invariant.right(), invariant.left(), true);
      }
    }
    return compiler.rules;
  }

  private void subset(
      List<Condition.Atom> atoms, Expression inner, Expression outer, boolean equal) {
    if (outer instanceof Expression.Intersection both) {
      subset(atoms, inner, both.left(), false);
      subset(atoms, inner, both.right(), false);
      return;
    }
    Shape wide = shape(outer);
    Shape narrow = shape(inner);
    if (wide != null && narrow != null) {
      add(equal ? Rule.Kind.EQUIVALENT : Rule.Kind.IMPLIED, atoms, narrow, wide, null);
      add(Rule.Kind.WIDENED, atoms, narrow, null, wide);
    } else if (wide != null && inner instanceof Expression.Union union) {
      Shape first = shape(union.left());
      Shape second = shape(union.right());
      if (first != null && second != null) {
        add(Rule.Kind.OVERLAPPING, atoms, first, second, wide);
      }
    }
  }

  private @Nullable Shape shape(Expression expression) {
    return expression instanceof Expression.Conjunction lone
        ? lone.simpleCall().map(this::shape).orElse(null)
        : null;
  }

  private @Nullable Shape shape(Term.Invocation call) {
    Callee callee = callees.apply(call);
    if (callee == null || callee.isEffect()) {
      return null;
    }
    return callee.signature().parameters().size() == call.arguments().size()
        ? new Shape(callee, call.arguments())
        : null;
  }

  private void add(
      Rule.Kind kind,
      List<Condition.Atom> atoms,
      Shape left,
      @Nullable Shape right,
      @Nullable Shape cover) {
    Unifier unifier = new Unifier();
    unifier.match(left, Place.Side.LEFT);
    if (right != null) {
      unifier.match(right, Place.Side.RIGHT);
    }
    if (!unifier.constrain(atoms)) {
      return;
    }
    Rule.Template template = cover == null ? null : unifier.template(cover);
    if (cover != null && template == null) {
      return;
    }
    Callee second = right == null ? left.callee() : right.callee();
    Rule rule =
        new Rule(
            kind, invariant, left.callee(), second, List.copyOf(unifier.constraints), template);
    for (Term.Invocation call : invariant.through()) {
      Shape shape = shape(call);
      Rule.Template middle = shape == null ? null : unifier.template(shape);
      if (middle == null) {
        return;
      }
      rule.through.add(middle);
    }
    if (kind == Rule.Kind.WIDENED ? forgetsAnArgument(rule) : rule.relatesDistinctCalls()) {
      rules.add(rule);
    }
  }

  /** Only then can many calls have the same cover. */
  private static boolean forgetsAnArgument(Rule rule) {
    Set<Place> kept = new HashSet<>(requireNonNull(rule.cover).arguments());
    rule.constraints.stream()
        .filter(pin -> pin.pins(Place.Side.LEFT))
        .forEach(pin -> kept.add(pin.first()));
    kept.removeIf(place -> place.side() != Place.Side.LEFT);
    return kept.size() < rule.left.signature().parameters().size();
  }

  /** Gives each variable a place, and collects what has to hold of the places. */
  private static final class Unifier {
    private final Map<String, Place> places = new HashMap<>();
    private final Set<Constraint> constraints = new LinkedHashSet<>();

    void match(Shape call, Place.Side side) {
      for (int i = 0; i < call.arguments().size(); i++) {
        Term argument = call.arguments().get(i);
        Place here = new Place(side, i, null);
        Place known = place(argument);
        if (known != null) {
          constraints.add(Constraint.of(known, Operator.EQUAL, here));
        } else {
          places.put(argument.toString(), here);
        }
      }
    }

    /** False if the condition has a variable whose value no argument gives. */
    boolean constrain(List<Condition.Atom> atoms) {
      List<Condition.Atom> open = new ArrayList<>(atoms);
      boolean progress = true;
      while (progress) {
        progress = open.removeIf(this::resolve);
      }
      pinThroughEqualities();
      return open.isEmpty();
    }

    private boolean resolve(Condition.Atom atom) {
      Place first = place(atom.left());
      Place second = place(atom.right());
      if (first != null && second != null) {
        constraints.add(Constraint.of(first, atom.operator(), second));
        return true;
      }
      Place known = first == null ? second : first;
      if (known == null || atom.operator() != Operator.EQUAL) {
        return false;
      }
      places.put((first == null ? atom.left() : atom.right()).toString(), known);
      return true;
    }

    /** {@code Op = Op' = "<"} pins both calls, so that neither is compared with other kinds. */
    private void pinThroughEqualities() {
      List<Constraint> known = List.copyOf(constraints);
      for (Constraint link : known) {
        for (Constraint pin : known) {
          if (link.linksBothCalls()
              && link.operator() == Operator.EQUAL
              && pin.pins(pin.first().side())) {
            if (pin.first().equals(link.first()) || pin.first().equals(link.second())) {
              constraints.add(Constraint.of(link.first(), Operator.EQUAL, pin.second()));
              constraints.add(Constraint.of(link.second(), Operator.EQUAL, pin.second()));
            }
          }
        }
      }
    }

    Rule.@Nullable Template template(Shape call) {
      List<Place> arguments = new ArrayList<>();
      for (Term argument : call.arguments()) {
        Place place = place(argument);
        if (place == null) {
          return null;
        }
        arguments.add(place);
      }
      return new Rule.Template(call.callee(), List.copyOf(arguments));
    }

    private @Nullable Place place(Term term) {
      return term instanceof Term.Constant constant
          ? Place.of(constant.value())
          : places.get(term.toString());
    }
  }
}
