package org.carpool.api.source;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.function.Predicate;
import org.carpool.api.Operator;
import org.carpool.api.Row;
import org.jspecify.annotations.Nullable;

/**
 * Picks a call's rows from a superset. The engine indexes comparisons, so state as much as possible
 * with them: for a circle, its bounding box, and then a predicate.
 */
public final class Filter {
  private static final Filter ALL = new Filter(List.of(), null, List.of());

  private final List<Comparison> comparisons;
  private final @Nullable Predicate<Row> predicate;
  private final List<String> predicateFields;

  private Filter(
      List<Comparison> comparisons,
      @Nullable Predicate<Row> predicate,
      List<String> predicateFields) {
    this.comparisons = comparisons;
    this.predicate = predicate;
    this.predicateFields = predicateFields;
  }

  /** Keeps every row. */
  public static Filter all() {
    return ALL;
  }

  /** Keeps the rows that pass one comparison. */
  public static Filter where(String field, Operator operator, @Nullable Object value) {
    return new Filter(List.of(new Comparison(field, operator, value)), null, List.of());
  }

  /** Keeps the rows whose field lies between two inclusive bounds. */
  public static Filter between(String field, @Nullable Object low, @Nullable Object high) {
    return where(field, Operator.AT_LEAST, low).and(where(field, Operator.AT_MOST, high));
  }

  /**
   * Keeps the rows that pass a test which the engine cannot look into.
   *
   * @param fields every field that the test reads
   */
  public static Filter matching(List<String> fields, Predicate<Row> test) {
    return new Filter(List.of(), test, List.copyOf(fields));
  }

  /**
   * Keeps the rows that pass both filters. A predicate sees only rows that pass the comparisons.
   */
  public Filter and(Filter other) {
    Predicate<Row> both = predicate;
    if (other.predicate != null) {
      both = both == null ? other.predicate : both.and(other.predicate);
    }
    return new Filter(
        join(comparisons, other.comparisons), both, join(predicateFields, other.predicateFields));
  }

  private static <T> List<T> join(List<T> first, List<T> second) {
    if (first.isEmpty() || second.isEmpty()) {
      return first.isEmpty() ? second : first;
    }
    List<T> both = new ArrayList<>(first.size() + second.size());
    both.addAll(first);
    both.addAll(second);
    return Collections.unmodifiableList(both);
  }

  public List<Comparison> comparisons() {
    return comparisons;
  }

  public Optional<Predicate<Row>> predicate() {
    return Optional.ofNullable(predicate);
  }

  /** The fields that the predicate reads. */
  public List<String> predicateFields() {
    return predicateFields;
  }

  public boolean test(Row row) {
    for (Comparison comparison : comparisons) {
      if (!comparison.test(row)) {
        return false;
      }
    }
    return predicate == null || predicate.test(row);
  }

  @Override
  public String toString() {
    StringJoiner parts = new StringJoiner(" & ").setEmptyValue("true");
    comparisons.forEach(comparison -> parts.add(comparison.toString()));
    if (predicate != null) {
      parts.add("test(" + String.join(", ", predicateFields) + ")");
    }
    return parts.toString();
  }
}
