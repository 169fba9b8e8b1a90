package org.carpool.core.invariant.check;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.carpool.api.Operator;
import org.carpool.api.Row;
import org.carpool.api.Values;
import org.carpool.api.source.Hints;
import org.jspecify.annotations.Nullable;

/** Checks that a call which is given hints still has all that the engine would keep of it. */
public final class CheckPushdown {
  private CheckPushdown() {}

  /** Names a row that the hints have lost or changed; nothing if there is none. */
  public static Optional<String> fault(
      Probe probe, List<@Nullable Object> all, Hints hints, List<@Nullable Object> hinted) {
    return needed(all, hints)
        .difference("the call without hints", needed(hinted, hints), "the call with them")
        .map(
            row ->
                "%s with the hints [%s], in the rows and fields that they need: %s"
                    .formatted(probe, hints, row));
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
