package org.carpool.core.invariant.check;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.carpool.api.CarpoolException;
import org.carpool.api.Type;
import org.carpool.api.Values;
import org.carpool.api.source.Arguments;
import org.carpool.api.source.Cost;
import org.carpool.api.source.Hints;
import org.carpool.core.invariant.Variables;
import org.carpool.core.syntax.Condition;
import org.carpool.core.syntax.Expression;
import org.carpool.core.syntax.Invariant;
import org.carpool.core.syntax.Term;
import org.jspecify.annotations.Nullable;

/**
 * An ordinary invariant with a value for each base variable, such that its condition holds and its
 * calls are valid.
 *
 * @param estimatedRows what the sources expect it to read
 */
record Trial(Invariant invariant, Map<String, Object> values, double estimatedRows) {
  /** What a trial showed. One without rows counts as untried. */
  record Result(Verdict.Outcome outcome, List<String> counterexample) {}

  /**
   * Makes drawn values canonical, and checks them.
   *
   * @param notes receives what the user should know, though it does not stop the trial
   * @throws CarpoolException if they make no trial
   */
  static Trial of(
      Invariant invariant, Map<String, Object> drawn, LiveSources sources, Set<String> notes) {
    Map<String, Object> values = new TreeMap<>(drawn);
    List<Term.Invocation> known =
        invariant
            .calls()
            .filter(
                call ->
                    call.arguments().stream()
                        .allMatch(term -> DrawValues.valueOf(term, drawn) != null))
            .toList();
    for (Term.Invocation call : known) {
      Arguments canonical = bind(call, values, sources).arguments();
      for (int i = 0; i < canonical.size(); i++) {
        Object value = canonical.get(i);
        if (value != null && call.arguments().get(i) instanceof Term.Variable variable) {
          values.put(variable.root(), value);
        }
      }
    }
    Set<Term> unordered = new HashSet<>();
    double rows = 0;
    for (Term.Invocation call : known) {
      Probe probe = bind(call, values, sources);
      for (int i = 0; i < call.arguments().size(); i++) {
        Term term = call.arguments().get(i);
        Object written = DrawValues.valueOf(term, values);
        Object canonical = probe.arguments().get(i);
        String spelling =
            "%s reads %s as %s"
                .formatted(call.source(), Values.print(written), Values.print(canonical));
        if (Values.isUnknown(canonical)
            || (term instanceof Term.Variable && Values.compare(written, canonical) != 0)) {
          throw CarpoolException.badArgument(
              "no value of " + term + " suits all calls: " + spelling);
        } else if (Values.compare(written, canonical) != 0
            && Type.of(canonical).family() != Type.TIMESTAMP) {
          notes.add(spelling + ". Write it so, or the planner will not use this invariant");
        }
        if (!probe.arguments().isOrdered(i)) {
          unordered.add(term);
        }
      }
      rows += estimate(probe);
    }
    for (Condition.Atom atom : invariant.condition().disjuncts().get(0)) {
      if (!DrawValues.holds(atom, values, unordered)) {
        throw CarpoolException.badArgument("no sample meets " + atom);
      }
    }
    return new Trial(invariant, values, rows);
  }

  private static Probe bind(Term.Invocation call, Map<String, Object> values, LiveSources sources) {
    List<@Nullable Object> arguments = new ArrayList<>();
    call.arguments().forEach(term -> arguments.add(DrawValues.valueOf(term, values)));
    return LiveSources.bind(call.source(), sources.find(call), arguments).orElseThrow();
  }

  /** The rows that a call is expected to have; zero if its source does not say. */
  static double estimate(Probe probe) {
    try {
      return probe.read().estimate(probe.arguments(), Hints.none()).map(Cost::rows).orElse(0.0);
    } catch (RuntimeException withoutEstimate) {
      return 0;
    }
  }

  /** Runs both sides and compares them; then the filters by which the planner would split one. */
  Result run(Denote denote) {
    Expression left = ground(invariant.left());
    Expression right = ground(invariant.right());
    boolean isEquality = invariant.relation() == Invariant.Relation.EQUAL;
    boolean countsRepeats =
        Variables.conjunctions(invariant).stream().allMatch(part -> part.simpleCall().isPresent());
    Tally inner = countsRepeats ? denote.of(left) : denote.of(left).distinct();
    Tally outer = countsRepeats ? denote.of(right) : denote.of(right).distinct();
    Optional<String> refutation =
        isEquality
            ? inner.difference("the left side", outer, "the right side")
            : inner.surplus("the left side", outer, "the right side");
    Optional<String> fault =
        refutation
            .or(() -> wrongFilter(left, right, isEquality, denote))
            .or(() -> isEquality ? wrongFilter(right, left, true, denote) : Optional.empty());
    if (fault.isEmpty()) {
      return new Result(
          inner.size() > 0 ? Verdict.Outcome.PASSED : Verdict.Outcome.UNTRIED, List.of());
    }
    List<String> lines = new ArrayList<>();

    if (!values.isEmpty()) {
      lines.add(
          values.entrySet().stream()
              .map(entry -> entry.getKey() + " = " + Values.print(entry.getValue()))
              .collect(Collectors.joining(", ", "with ", "")));
    }
    lines.add("left:  " + left + " has " + rows(inner));
    lines.add("right: " + right + " has " + rows(outer));
    lines.add(fault.get());
    return new Result(
        refutation.isPresent() ? Verdict.Outcome.REFUTED : Verdict.Outcome.WRONG_FILTER, lines);
  }

  private static String rows(Tally tally) {
    return tally.size() + (tally.size() == 1 ? " row" : " rows");
  }

  private Expression ground(Expression expression) {
    return expression.map(conjunction -> Variables.ground(conjunction, values));
  }

  /** Tries the filter of each lone call that is said to lie within another. */
  private static Optional<String> wrongFilter(
      Expression inner, Expression outer, boolean isEquality, Denote denote) {
    if (inner instanceof Expression.Union union) {
      return wrongFilter(union.left(), outer, false, denote)
          .or(() -> wrongFilter(union.right(), outer, false, denote));
    } else if (outer instanceof Expression.Intersection both) {
      return wrongFilter(inner, both.left(), false, denote)
          .or(() -> wrongFilter(inner, both.right(), false, denote));
    }
    Probe narrow = denote.probe(inner).orElse(null);
    Probe wide = denote.probe(outer).orElse(null);
    return narrow == null || wide == null || isEquality
        ? Optional.empty()
        : CheckFilter.fault(narrow, denote.rows(narrow), wide, denote.rows(wide));
  }
}
