package org.carpool.core.merge;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.carpool.api.Type;
import org.carpool.api.source.Comparison;
import org.carpool.core.commonality.Implication;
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

  /** Equal for needs without keys that differ only in the constants of their comparisons. */
  public Object shape() {
    List<@Nullable Object> shape = new ArrayList<>();
    shape.add(fields);
    for (Comparison comparison : comparisons) {
      shape.addAll(
          List.of(comparison.field(), comparison.operator(), Type.of(comparison.value()).family()));
    }
    return shape;
  }

  /** A need that leaves each of some needs of one shape what it wants. */
  public static Need covering(List<Need> needs) {
    Need first = needs.get(0);
    List<Comparison> common = new ArrayList<>();
    for (int i = 0; i < first.comparisons.size(); i++) {
      Comparison weakest = first.comparisons.get(i);
      for (int j = 1; weakest != null && j < needs.size(); j++) {
        Comparison next = needs.get(j).comparisons.get(i);
        weakest =
            Implication.holds(next, weakest)
                ? weakest
                : Implication.holds(weakest, next) ? next : null;
      }
      if (weakest != null) {
        common.add(weakest);
      }
    }
    return new Need(first.fields, common, Map.of());
  }

  boolean dropsRows() {
    return !comparisons.isEmpty() || !keys.isEmpty();
  }

  /** The fields by which it drops rows. Needs that agree on them unite into a narrow one. */
  Set<String> restrictedFields() {
    if (!dropsRows()) {
      return Set.of();
    }
    if (keys.isEmpty() && comparisons.size() == 1) {
      return Set.of(comparisons.get(0).field());
    }
    Set<String> restricted = new TreeSet<>(keys.keySet());
    comparisons.forEach(comparison -> restricted.add(comparison.field()));
    return restricted;
  }
}
