package org.carpool.testkit;

import static org.junit.jupiter.api.Assertions.fail;

import java.math.BigDecimal;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.SortedSet;
import java.util.TreeSet;
import org.carpool.api.Operator;
import org.carpool.api.Row;
import org.carpool.api.Schema;
import org.carpool.api.Type;
import org.carpool.api.Values;
import org.carpool.api.source.Comparison;
import org.carpool.api.source.Hints;
import org.carpool.core.invariant.check.CheckPushdown;
import org.carpool.core.invariant.check.Nearby;
import org.carpool.core.invariant.check.Probe;
import org.jspecify.annotations.Nullable;

/** Checks that a source, given hints, keeps too much and never too little. */
final class CheckHints {
  private static final int TRIALS_PER_CALL = 2;
  private static final List<Operator> OPERATORS = List.of(Operator.values());

  private CheckHints() {}

  static void run(Subject subject) {
    Random random = new Random(1);
    subject
        .probes()
        .forEach(
            (probe, rows) -> {
              Schema schema = probe.read().schema(probe.arguments()).orElse(null);
              for (int i = 0;
                  schema != null && schema.size() > 0 && !rows.isEmpty() && i < TRIALS_PER_CALL;
                  i++) {
                compare(subject, probe, rows, draw(schema, rows, random));
              }
            });
  }

  /** Hints as the engine gives them, on one field, with values at and beside those of real rows. */
  private static Hints draw(Schema schema, List<@Nullable Object> rows, Random random) {
    int position = random.nextInt(schema.size());
    String field = schema.names().get(position);
    Hints hints = Hints.none();
    if (random.nextBoolean()) {
      hints =
          hints.withFields(
              new HashSet<>(List.of(field, schema.names().get(random.nextInt(schema.size())))));
    }
    Type family = schema.type(position).family();
    Object real =
        rows.get(random.nextInt(rows.size())) instanceof Row row ? row.get(position) : null;
    if (real == null
        || Values.isUnknown(real)
        || family == Type.ANY
        || !Operator.LESS.appliesTo(family)) {
      return hints;
    }
    SortedSet<Object> values = new TreeSet<>(Values::compare);
    values.add(real);
    values.addAll(Nearby.of(real));
    if (real instanceof Long whole) {
      values.add(BigDecimal.valueOf(whole).add(new BigDecimal("0.5")));
    }
    if (random.nextInt(3) == 0) {
      return hints.withKeys(field, values);
    }
    Operator operator = OPERATORS.get(random.nextInt(OPERATORS.size()));
    Object value =
        random.nextBoolean() ? real : List.copyOf(values).get(random.nextInt(values.size()));
    return hints.withComparisons(List.of(new Comparison(field, operator, value)));
  }

  private static void compare(
      Subject subject, Probe probe, List<@Nullable Object> all, Hints hints) {
    CheckPushdown.fault(probe, all, hints, subject.read(probe, hints))
        .ifPresent(
            fault ->
                fail(
                    fault
                        + "\nApply a hint only where the source compares as Operator does. Leave any other to the engine."));
  }
}
