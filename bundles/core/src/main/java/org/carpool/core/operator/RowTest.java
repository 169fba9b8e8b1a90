package org.carpool.core.operator;

import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import org.carpool.api.CarpoolException;
import org.carpool.api.Row;
import org.carpool.api.Schema;
import org.carpool.api.Type;
import org.carpool.api.source.Comparison;
import org.jspecify.annotations.Nullable;

/** Tests the rows of one result, one by one, against comparisons and a predicate. */
final class RowTest {
  static final RowTest NONE = new RowTest(List.of(), null, null);

  private final List<Comparison> comparisons;
  private final @Nullable Predicate<Row> predicate;

  private final @Nullable Schema schema;

  /** The place of each comparison's field; null if the rows differ in their schemas. */
  private final int @Nullable [] positions;

  RowTest(
      List<Comparison> comparisons, @Nullable Predicate<Row> predicate, @Nullable Schema schema) {
    this.comparisons = comparisons;
    this.predicate = predicate;
    this.schema = schema;
    int[] places = schema == null ? null : new int[comparisons.size()];
    for (int i = 0; schema != null && places != null && i < places.length; i++) {
      places[i] = schema.position(comparisons.get(i).field());
    }
    positions = places;
  }

  boolean fits(@Nullable Schema other) {
    return Objects.equals(schema, other);
  }

  private boolean passesAll() {
    return predicate == null && comparisons.isEmpty();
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
    for (int i = 0; i < comparisons.size(); i++) {
      Comparison test = comparisons.get(i);
      if (!holds(test, positions == null ? row.get(test.field()) : row.get(positions[i]))) {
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
