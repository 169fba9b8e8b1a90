package org.carpool.api.source;

import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.StringJoiner;
import java.util.TreeMap;
import org.carpool.api.Type;
import org.jspecify.annotations.Nullable;

/**
 * What the engine would throw away from a call's rows, so that a source can leave it unread. The
 * engine applies all of it again, so a source takes only the parts that it can apply with the
 * engine's own meaning: it may keep too much, never too little.
 *
 * <p>Fields are spelled as in the call's schema. A value is never null or NaN, and belongs to the
 * {@link Type#family} of its field, though not always to its type: 2.5 may meet an integer.
 */
public final class Hints {
  private static final Hints NONE = new Hints(null, List.of(), Map.of());

  private final @Nullable Set<String> fields;
  private final List<Comparison> comparisons;
  private final Map<String, List<Object>> keys;

  private Hints(
      @Nullable Set<String> fields, List<Comparison> comparisons, Map<String, List<Object>> keys) {
    this.fields = fields;
    this.comparisons = comparisons;
    this.keys = keys;
  }

  /** All fields of all rows are needed. */
  public static Hints none() {
    return NONE;
  }

  /** These hints, with only the given fields needed. */
  public Hints withFields(Set<String> needed) {
    return new Hints(Set.copyOf(needed), comparisons, keys);
  }

  /** These hints, with the given comparisons. */
  public Hints withComparisons(List<Comparison> required) {
    return new Hints(fields, List.copyOf(required), keys);
  }

  /** These hints, with a field that has to equal one of some distinct values. */
  public Hints withKeys(String field, Collection<?> values) {
    Map<String, List<Object>> more = new TreeMap<>(keys);
    more.put(field, List.copyOf(values));
    return new Hints(fields, comparisons, Collections.unmodifiableMap(more));
  }

  /** Whether a field is read. One that is not may be left null; the row keeps its schema. */
  public boolean needs(String field) {
    return fields == null || fields.contains(field);
  }

  /** A row that fails one of these may be dropped. */
  public List<Comparison> comparisons() {
    return comparisons;
  }

  /** A row may be dropped if one of these fields equals none of its values. No list is empty. */
  public Map<String, List<Object>> keys() {
    return keys;
  }

  @Override
  public String toString() {
    StringJoiner parts = new StringJoiner(" & ");
    comparisons.forEach(comparison -> parts.add(comparison.toString()));
    keys.forEach((field, values) -> parts.add(field + " among " + values.size() + " keys"));
    return parts.toString();
  }
}
