package org.carpool.relational.internal.statement;

import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.carpool.api.Operator;
import org.carpool.api.Row;
import org.carpool.api.Values;
import org.carpool.relational.internal.catalog.Column;
import org.carpool.relational.internal.catalog.Condition;

/** A batch of lookups, whose rows the engine's equality can hand out. */
public final class CallsByKey {
  private final Column column;
  private final List<Object> keys;
  private final Map<Object, Integer> calls;

  /** Takes distinct calls, each of which is {@link #accepts accepted}. */
  public CallsByKey(List<List<Condition>> batch) {
    column = batch.get(0).get(0).column();
    keys = new ArrayList<>(batch.size());
    calls = new HashMap<>(2 * batch.size());
    for (List<Condition> call : batch) {
      Object key = call.get(0).operand();
      if (calls.put(Values.key(key), keys.size()) != null) {
        throw new IllegalArgumentException("a batch holds the key " + Values.print(key) + " twice");
      }
      keys.add(key);
    }
  }

  public static boolean accepts(List<Condition> call) {
    return call.size() == 1
        && call.get(0).operator() == Operator.EQUAL
        && call.get(0).agreement().reproduces(Operator.EQUAL);
  }

  /** Whether the engine can hand out the rows of all these calls. */
  public static boolean acceptsAll(List<List<Condition>> batch) {
    return batch.stream().allMatch(CallsByKey::accepts);
  }

  public Column column() {
    return column;
  }

  public List<Object> keys() {
    return keys;
  }

  /** The key has to be read, also where no request needs it. */
  public void addColumnTo(List<Column> needed) {
    if (!needed.contains(column)) {
      needed.add(column);
    }
  }

  /** The position of the call whose key a row has. */
  public int callOf(Row row) throws SQLException {
    Object key = row.get(column.position());
    Integer call = key == null ? null : calls.get(Values.key(key));
    if (call == null) {
      throw new SQLException("the column " + column.sql() + " no longer compares as it did");
    }
    return call;
  }
}
