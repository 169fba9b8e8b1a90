package org.carpool.office.internal.sheet;

import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import org.carpool.api.Row;
import org.carpool.api.Values;
import org.carpool.api.source.Comparison;

/** Rows in memory. A column is sorted when it is first searched. */
final class IndexedRows {
  private final List<Row> rows;
  private final Map<String, List<Row>> sorted = new ConcurrentHashMap<>();

  IndexedRows(List<Row> rows) {
    this.rows = rows;
  }

  List<Row> all() {
    return rows;
  }

  /** The rows that pass all comparisons, which are on one column; for {@code !=}, maybe more. */
  List<Row> candidates(List<Comparison> comparisons) {
    if (comparisons.isEmpty()) {
      return rows;
    }
    String field = comparisons.get(0).field();
    List<Row> range = sorted.computeIfAbsent(field, this::sortBy);
    for (Comparison comparison : comparisons) {
      if (Values.isUnknown(comparison.value())) {
        return List.of();
      }
      int below = count(range, row -> Values.compare(row.get(field), comparison.value()) < 0);
      int atMost = count(range, row -> Values.compare(row.get(field), comparison.value()) <= 0);
      range =
          switch (comparison.operator()) {
            case EQUAL -> range.subList(below, atMost);
            case LESS -> range.subList(0, below);
            case AT_MOST -> range.subList(0, atMost);
            case GREATER -> range.subList(atMost, range.size());
            case AT_LEAST -> range.subList(below, range.size());
            case NOT_EQUAL -> range;
          };
    }
    return range;
  }

  private List<Row> sortBy(String field) {
    if (rows.isEmpty()) {
      return rows;
    }
    int position = rows.get(0).schema().position(field);
    return rows.stream()
        .filter(row -> row.get(position) != null)
        .sorted((left, right) -> Values.compare(left.get(position), right.get(position)))
        .toList();
  }

  /** How many rows pass a test that only leading ones pass. */
  private static int count(List<Row> range, Predicate<Row> leading) {
    int low = 0;
    int high = range.size();
    while (low < high) {
      int middle = (low + high) >>> 1;
      if (leading.test(range.get(middle))) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }
}
