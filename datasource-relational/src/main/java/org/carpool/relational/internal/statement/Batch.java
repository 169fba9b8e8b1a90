package org.carpool.relational.internal.statement;

import java.util.List;
import org.carpool.api.source.Hints;
import org.carpool.relational.internal.catalog.Condition;
import org.carpool.relational.internal.catalog.Table;

/**
 * Calls on one table that differ in their conditions' values alone. All conditions are fitted.
 *
 * @param hints those that all the calls have
 */
public record Batch(Table table, List<List<Condition>> calls, Hints hints) {
  /** The conditions of the first call, whose columns and operators are those of all. */
  public List<Condition> shape() {
    return calls.get(0);
  }

  /** Whether an index leads to each call's rows. */
  public boolean isIndexed() {
    return Access.isIndexed(table, shape().get(0).column());
  }

  /** What the hints alone would read. */
  public Query common(int maxKeys) {
    return new Query(table, List.of(), hints, maxKeys);
  }

  /** What one of the calls reads. */
  public Query query(int call) {
    return new Query(table, calls.get(call), hints, 0);
  }
}
