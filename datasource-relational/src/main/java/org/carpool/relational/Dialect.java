package org.carpool.relational;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import org.carpool.api.source.Hints;
import org.jspecify.annotations.Nullable;

/** What differs between databases. The methods that are not abstract speak standard SQL. */
abstract class Dialect {
  /** A list of keys is filled up to a power of this, so that few statements have to be compiled. */
  private static final int KEY_LIST_STEP = 8;

  private static final int MAX_KEYS = 512;
  private static final int FETCH_ROWS = 1000;

  /** The tables that requests can name. */
  abstract List<Table> describe(Connection connection) throws SQLException;

  abstract Statistics gather(Connection connection, Table table) throws SQLException;

  abstract Prices prices();

  /** Whether a call with these conditions, all of them fitted, can be part of a batch. */
  abstract boolean batches(Table table, List<Condition> conditions);

  /** Answers calls that differ in their conditions' values alone. */
  abstract void readBatch(
      Connection connection, Fetch fetch, Table table, List<List<Condition>> calls, Hints hints)
      throws SQLException;

  /** Whether a batch that scans the table does so once for all its calls. */
  boolean sharesScans() {
    return true;
  }

  int maxBatchSize() {
    return maxKeys();
  }

  /** The longest list of keys that is pushed. */
  int maxKeys() {
    return MAX_KEYS;
  }

  /** Whether others can change the tables, so that the catalogue has to be watched. */
  boolean isShared() {
    return true;
  }

  /** What each new connection runs first, if anything. */
  @Nullable String setUp() {
    return null;
  }

  void read(Connection connection, Fetch fetch, Query query) throws SQLException {
    List<Column> needed = query.needed();
    RowReader reader = new RowReader(query.table(), needed);
    Sql sql = select(needed, query, Access.choose(query, prices()));
    try (PreparedStatement statement = connection.prepareStatement(sql.toString())) {
      statement.setFetchSize(FETCH_ROWS);
      sql.bind(statement);
      try (ResultSet rows = fetch.execute(connection, statement)) {
        while (rows.next()) {
          fetch.emit(0, reader.read(rows));
        }
      }
    }
  }

  final Sql select(List<Column> needed, Query query, @Nullable Access access) {
    Sql sql = Sql.select(needed).add(" FROM ").add(query.table().sql());
    return restrict(sql.add(planHint(query.table(), access)), query, access);
  }

  /** Adds the query's WHERE clause. */
  final Sql restrict(Sql sql, Query query, @Nullable Access access) {
    for (Condition condition : query.conditions()) {
      addCondition(sql.where(), condition, query, access);
    }
    for (Query.Keys keys : query.keys()) {
      List<Object> values = keys.fitted();
      if (values != null && values.isEmpty()) {
        sql.where().add("1 = 0");
      } else if (values != null) {
        boolean leads = access == null || keys.column().equals(access.index());
        addKeys(sql.where(), keys.column(), values, leads);
      }
    }
    return sql;
  }

  /** What follows the table's name, to steer the database's plan. */
  String planHint(Table table, @Nullable Access access) {
    return "";
  }

  /** Adds one of a query's conditions. */
  void addCondition(Sql sql, Condition condition, Query query, @Nullable Access access) {
    addValue(sql.compare(condition), condition.column(), condition.operand());
  }

  void addValue(Sql sql, Column column, Object value) {
    sql.add((statement, index) -> new Cells().bind(statement, index, column.codec(), value));
  }

  /**
   * Adds the test that a column equals one of some values.
   *
   * @param leads whether the rows are best found through these keys
   */
  void addKeys(Sql sql, Column column, List<Object> values, boolean leads) {
    int size = 1;
    while (size < values.size()) {
      size *= KEY_LIST_STEP;
    }
    sql.add(column.sql()).add(" IN (");
    for (int i = 0; i < size; i++) {
      addValue(sql.add(i == 0 ? "" : ", "), column, values.get(Math.min(i, values.size() - 1)));
    }
    sql.add(")");
  }
}
