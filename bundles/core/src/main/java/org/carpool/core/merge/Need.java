package org.carpool.core.merge;

import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.carpool.api.source.Comparison;
import org.jspecify.annotations.Nullable;

/**
 * The part of a call's rows that a request can use. Values have the family of their field.
 *
 * @param fields the fields that it reads, in any letter case; null for all
 * @param comparisons what a row has to pass, with fields spelled as in the schema
 * @param keys for some fields, the values among which a row's has to be
 */
public record Need(
    @Nullable List<String> fields, List<Comparison> comparisons, Map<String, List<Object>> keys) {
  /** Every field of every row. */
  public static final Need ALL = new Need(null, List.of(), Map.of());

  boolean dropsRows() {
    return !comparisons.isEmpty() || !keys.isEmpty();
  }

  /** The fields by which it drops rows. Needs that agree on them unite into a narrow one. */
  Set<String> restrictedFields() {
    if (!dropsRows()) {
      return Set.of();
    }
    Set<String> restricted = new TreeSet<>(keys.keySet());
    comparisons.forEach(comparison -> restricted.add(comparison.field()));
    return restricted;
  }
}
