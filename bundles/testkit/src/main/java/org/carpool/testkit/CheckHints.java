package org.carpool.testkit;

import static org.junit.jupiter.api.Assertions.fail;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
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
import org.carpool.core.invariant.check.Nearby;
import org.carpool.core.invariant.check.Probe;
import org.carpool.core.invariant.check.Tally;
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
    needed(all, hints)
        .difference(
            "the call without hints",
            needed(subject.read(probe, hints), hints),
            "the call with them")
        .ifPresent(
            row ->
                fail(
                    "%s with the hints [%s], in the rows and fields that they need:%n  %s%nApply a hint only where the source compares as Operator does. Leave any other to the engine."
                        .formatted(probe, hints, row)));
  }

  /** What the engine would keep of some rows. */
  private static Tally needed(List<@Nullable Object> rows, Hints hints) {
    List<@Nullable Object> kept = new ArrayList<>();
    for (Object emitted : rows) {
      if (emitted instanceof Row row
          && hints.comparisons().stream().allMatch(comparison -> comparison.test(row))
          && hints.keys().entrySet().stream()
              .allMatch(
                  keys ->
                      keys.getValue().stream()
                          .anyMatch(key -> Operator.EQUAL.test(row.get(keys.getKey()), key)))) {
        Map<String, @Nullable Object> fields = new LinkedHashMap<>();
        row.schema().names().stream()
            .filter(hints::needs)
            .forEach(name -> fields.put(name, row.get(name)));
        kept.add(Values.of(fields));
      }
    }
    return Tally.of(kept);
  }
}
