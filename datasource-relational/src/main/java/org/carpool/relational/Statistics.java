package org.carpool.relational;

import java.util.List;
import java.util.Map;

/**
 * What estimates are made from.
 *
 * @param rowBytes the mean size of a row
 * @param distributions by column position
 * @param indexes by column name, the name of an index that starts with it
 */
record Statistics(
    double rows, double rowBytes, List<Distribution> distributions, Map<String, String> indexes) {

  Distribution of(Column column) {
    return distributions.get(column.position());
  }

  boolean isIndexed(Column column) {
    return indexes.containsKey(column.name());
  }
}
