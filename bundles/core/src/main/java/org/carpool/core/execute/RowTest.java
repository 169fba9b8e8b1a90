package org.carpool.core.execute;

import java.util.List;
import java.util.function.Predicate;
import org.carpool.api.CarpoolException;
import org.carpool.api.Row;
import org.carpool.api.Schema;
import org.carpool.api.Type;
import org.carpool.api.source.Comparison;
import org.jspecify.annotations.Nullable;

/** Tests rows one by one, against comparisons and a predicate. For one thread at a time. */
final class RowTest {
  private final List<Comparison> comparisons;
  private final @Nullable Predicate<Row> predicate;
  private final int[] positions;
  private @Nullable Schema schema;

  RowTest(List<Comparison> comparisons, @Nullable Predicate<Row> predicate) {
    this.comparisons = comparisons;
    this.predicate = predicate;
    this.positions = new int[comparisons.size()];
  }

  boolean passesAll() {
    return positions.length == 0 && predicate == null;
  }

  /** Throws if a filter does not fit the row; a request's own comparisons were checked before. */
  boolean passes(@Nullable Object value) {
    if (passesAll()) {
      return true;
    }
    if (!(value instanceof Row row)) {
      throw new IllegalArgumentException(
          "it can pick only records, not " + Type.of(value).phrase());
    }
    if (!row.schema().equals(schema)) {
      for (int i = 0; i < positions.length; i++) {
        positions[i] = row.schema().position(comparisons.get(i).field());
      }
      schema = row.schema();
    }
    for (int i = 0; i < positions.length; i++) {
      if (!holds(comparisons.get(i), row.get(positions[i]))) {
        return false;
      }
    }
    return predicate == null || predicate.test(row);
  }

  /**
   * A superset may hold values of other types than the call's own rows do; those are not its rows.
   */
  private static boolean holds(Comparison test, @Nullable Object value) {
    try {
      return test.operator().test(value, test.value());
    } catch (CarpoolException e) {
      return false;
    }
  }
}
