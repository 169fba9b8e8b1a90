package org.carpool.core.invariant.check;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.carpool.api.Bag;
import org.carpool.api.CarpoolException;
import org.carpool.api.ErrorCode;
import org.carpool.api.Operator;
import org.carpool.api.Row;
import org.carpool.api.Type;
import org.carpool.core.cceg.Flatten;
import org.carpool.core.cceg.Operand;
import org.carpool.core.cceg.Program;
import org.carpool.core.invariant.Variables;
import org.carpool.core.syntax.Expression;
import org.carpool.core.syntax.Query;
import org.carpool.core.syntax.Term;
import org.jspecify.annotations.Nullable;

/** Computes what ground expressions denote, by nested loops over the sources' rows. */
final class Denote {
  /** The most calls that one trial makes. */
  private static final int MAX_CALLS = 100;

  /** The most combinations of rows that one trial looks at. */
  private static final int MAX_BINDINGS = 4 * Recording.MAX_ROWS;

  private final LiveSources sources;
  private final Function<Probe, List<@Nullable Object>> reader;
  private final Map<Probe, List<@Nullable Object>> read = new LinkedHashMap<>();
  private int bindings;

  Denote(LiveSources sources, Function<Probe, List<@Nullable Object>> reader) {
    this.sources = sources;
    this.reader = reader;
  }

  /** Repeated rows count as long as only lone calls are joined, since sums over them have to. */
  Tally of(Expression expression) {
    if (expression instanceof Expression.Union union) {
      return of(union.left()).union(of(union.right()));
    } else if (expression instanceof Expression.Intersection both) {
      return of(both.left()).intersect(of(both.right()));
    }
    Optional<Probe> lone = probe(expression);
    if (lone.isPresent()) {
      return Tally.of(rows(lone.get()));
    }
    Expression.Conjunction conjunction = (Expression.Conjunction) expression;
    List<String> main = Variables.main(conjunction);
    Program program =
        Flatten.compile(
            new Query(
                null,
                main,
                main.stream().<Term>map(Term.Variable::new).toList(),
                conjunction.conjuncts()));
    List<List<@Nullable Object>> tuples = new ArrayList<>();
    bind(program, new Object[program.steps().size()], 0, tuples);
    return Tally.ofTuples(tuples).distinct();
  }

  /** The call, if the expression is a lone one with constant arguments. */
  Optional<Probe> probe(Expression expression) {
    if (!(expression instanceof Expression.Conjunction conjunction)) {
      return Optional.empty();
    }
    return conjunction
        .simpleCall()
        .flatMap(
            call ->
                LiveSources.bind(
                    call.source(),
                    sources.find(call),
                    call.arguments().stream()
                        .<@Nullable Object>map(term -> ((Term.Constant) term).value())
                        .toList()));
  }

  List<@Nullable Object> rows(Probe probe) {
    if (read.size() >= MAX_CALLS && !read.containsKey(probe)) {
      throw new CarpoolException(
          ErrorCode.TOO_LARGE, "a trial needs more than " + MAX_CALLS + " calls");
    }
    return read.computeIfAbsent(probe, reader);
  }

  private void bind(
      Program program, @Nullable Object[] slots, int next, List<List<@Nullable Object>> tuples) {
    if (++bindings > MAX_BINDINGS) {
      throw new CarpoolException(
          ErrorCode.TOO_LARGE, "a trial joins more than " + MAX_BINDINGS + " rows");
    }
    for (Program.Test test : program.tests()) {
      // Each test runs as soon as its last slot is filled.
      if (Long.SIZE - Long.numberOfLeadingZeros(test.slots()) == next
          && !passes(program, test, slots)) {
        return;
      }
    }
    if (next == slots.length) {
      tuples.add(values(program, program.head(), slots));
      return;
    }
    Program.Step step = program.steps().get(next);
    List<@Nullable Object> rows =
        LiveSources.bind(
                step.call().source(),
                sources.find(step.call()),
                values(program, step.arguments(), slots))
            .map(this::rows)
            .orElse(List.of());
    for (Object row : step.gathers() ? List.of(Bag.of(rows)) : rows) {
      slots[next] = row;
      bind(program, slots, next + 1, tuples);
    }
  }

  private static boolean passes(Program program, Program.Test test, @Nullable Object[] slots) {
    List<@Nullable Object> sides = values(program, List.of(test.left(), test.right()), slots);
    Operator operator = test.operator();
    return operator == null
        ? (sides.get(0) == null) == test.wantsNull()
        : operator.test(sides.get(0), sides.get(1));
  }

  private static List<@Nullable Object> values(
      Program program, List<Integer> operands, @Nullable Object[] slots) {
    List<@Nullable Object> values = new ArrayList<>();
    for (int index : operands) {
      Operand operand = program.operands().get(index);
      Object value =
          operand.isFixed() ? ((Term.Constant) operand.base()).value() : slots[operand.slot()];
      for (String field : operand.fields()) {
        if (value instanceof Row row) {
          value = row.get(field);
        } else if (value != null) {
          throw new CarpoolException(
              ErrorCode.TYPE_MISMATCH, operand + " reads a field of " + Type.of(value).phrase());
        }
      }
      values.add(value);
    }
    return values;
  }
}
