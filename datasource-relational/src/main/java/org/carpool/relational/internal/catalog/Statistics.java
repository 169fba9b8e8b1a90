package org.carpool.relational.internal.catalog;

import java.util.List;
import java.util.Map;

/**
 * What estimates are made from.
 *
 * @param rowBytes the mean size of a row
 * @param distributions by column position
 * @param indexes by column name, an index that starts with it, which a dialect may need to name
 */
public record Statistics(
    double rows, double rowBytes, List<Distribution> distributions, Map<String, String> indexes) {

  public Distribution of(Column column) {
    return distributions.get(column.position());
  }

  public boolean isIndexed(Column column) {
    return indexes.containsKey(column.name());
  }
}
