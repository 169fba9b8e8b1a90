package org.carpool.relational;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Types;
import java.util.ArrayList;
import java.util.List;
import org.carpool.api.Operator;
import org.carpool.api.source.Hints;
import org.jspecify.annotations.Nullable;

/** PostgreSQL, from version 12. A value is sent as its text, so it means what a literal would. */
final class PostgresDialect extends Dialect {
  private static final Prices PRICES = new Prices(35, 2, 0.6, 0.06, 0.25, 0.08);
  private static final int MAX_KEYS = 10_000;

  /**
   * The most rows of a range that is still worth batching; wider ones are better run in parallel.
   */
  private static final int NARROW_ROWS = 2000;

  /** About so much of a result is held in the driver at a time. */
  private static final int BUFFER_BYTES = 16 << 20;

  private static final int FIELD_OVERHEAD_BYTES = 32;
  private static final int UNKNOWN_FIELD_BYTES = 200;

  @Override
  List<Table> describe(Connection connection) throws SQLException {
    return PostgresCatalog.describe(connection);
  }

  @Override
  Statistics gather(Connection connection, Table table) throws SQLException {
    return PostgresCatalog.gather(connection, table);
  }

  @Override
  Prices prices() {
    return PRICES;
  }

  @Override
  int maxKeys() {
    return MAX_KEYS;
  }

  /** The planner overrates a batch of ranges, and would compile it for longer than it runs. */
  @Override
  String setUp() {
    return "SET jit = off";
  }

  @Override
  void addValue(Sql sql, Column column, Object value) {
    if (value instanceof Long whole) {
      sql.add((statement, index) -> statement.setLong(index, whole));
    } else {
      sql.add(untyped(PostgresTypes.literal(value)));
    }
    if (column.codec() == Codec.REAL || column.codec() == Codec.NUMERIC) {
      sql.add("::").add(column.typeName());
    }
  }

  private static Sql.Parameter untyped(String literal) {
    return (statement, index) -> statement.setObject(index, literal, Types.OTHER);
  }

  private static Sql addArray(Sql sql, Column column, List<Object> values) {
    return sql.add(untyped(PostgresTypes.arrayLiteral(values)))
        .add("::" + column.typeName() + "[]");
  }

  /**
   * A cached plan takes any array for ten keys, and searches it from end to end for each row. So
   * keys that should not lead are written as a subquery, which is hashed and draws no index.
   */
  @Override
  void addKeys(Sql sql, Column column, List<Object> values, boolean leads) {
    sql.add("(").add(column.sql()).add(leads ? " = ANY (" : " IN (SELECT unnest(");
    addArray(sql, column, values).add(leads ? "))" : "))) IS TRUE");
  }

  @Override
  void read(Connection connection, Fetch fetch, Query query) throws SQLException {
    Access access = Access.choose(query, PRICES);
    List<Column> needed = query.needed();
    new Run(connection, fetch, query.table(), needed, false)
        .execute(select(needed, query, access), access == null ? 0 : access.rows());
  }

  @Override
  boolean batches(Table table, List<Condition> conditions) {
    for (Condition condition : conditions) {
      if (condition.column().typeName().isEmpty()) {
        return false;
      }
    }
    if (conditions.size() == 1 || !isRange(conditions.get(0), conditions.get(1))) {
      return conditions.get(0).operator() == Operator.EQUAL;
    }
    Access access = Access.choose(new Query(table, conditions, Hints.none(), 0), PRICES);
    return access != null && access.index() != null && access.rows() <= NARROW_ROWS;
  }

  private static boolean isRange(Condition low, Condition high) {
    return low.isLowerBound() && high.isUpperBound() && low.column().equals(high.column());
  }

  /**
   * Joins the table with the calls' values, so that the database itself says which call each row
   * belongs to. That is right under any collation and for any type.
   */
  @Override
  void readBatch(
      Connection connection, Fetch fetch, Table table, List<List<Condition>> calls, Hints hints)
      throws SQLException {
    List<Condition> shape = calls.get(0);
    Access access = Access.choose(new Query(table, shape, Hints.none(), 0), PRICES);
    Query common = new Query(table, List.of(), hints, MAX_KEYS);
    List<Column> needed = common.needed();
    Sql sql = Sql.select(needed).add(", \"$call\" FROM unnest(");
    StringBuilder aliases = new StringBuilder();
    for (int i = 0; i < shape.size(); i++) {
      List<Object> values = new ArrayList<>(calls.size());
      for (List<Condition> call : calls) {
        values.add(call.get(i).operand());
      }
      addArray(sql.add(i == 0 ? "" : ", "), shape.get(i).column(), values);
      aliases.append("\"$").append(i).append("\", ");
    }
    sql.add(") WITH ORDINALITY AS calls (" + aliases + "\"$call\"), LATERAL (SELECT ");
    for (Column column : table.columns()) {
      sql.add(column.position() == 0 ? "" : ", ").add(column.sql());
    }
    sql.add(" FROM ").add(table.sql()).add(" AS source");
    for (int i = 0; i < shape.size(); i++) {
      sql.add(i == 0 ? " WHERE " : " AND ").compare(shape.get(i)).add("\"$" + i + "\"");
    }
    // OFFSET keeps the subquery apart, so that it probes the index once for each call.
    sql.add(probes(access, shape) ? " OFFSET 0) AS found" : ") AS found");
    restrict(sql, common, new Access(0, null, 0, 0));
    new Run(connection, fetch, table, needed, true)
        .execute(sql, access == null ? 0 : access.rows() * calls.size());
  }

  /** Whether an index narrows each call by an equality or by both bounds. */
  private static boolean probes(@Nullable Access access, List<Condition> shape) {
    return access != null && shape.get(0).column().equals(access.index());
  }

  /**
   * Runs a statement without holding much of its result. Only a cursor does that, and a cursor
   * needs a transaction. So a result that should be small is first asked for whole, with a limit.
   *
   * @param tagged whether a last column holds each row's call, counted from 1
   */
  private record Run(
      Connection connection, Fetch fetch, Table table, List<Column> needed, boolean tagged) {

    void execute(Sql sql, double expectedRows) throws SQLException {
      int limit = bufferRows();
      if (expectedRows > limit / 2.0 || !whole(sql, limit)) {
        stream(sql, Math.max(1, limit / 8));
      }
    }

    /** A power of two, so that the statement's text seldom changes with the statistics. */
    private int bufferRows() {
      Statistics statistics = table.statistics();
      double bytes =
          (statistics == null ? needed.size() * UNKNOWN_FIELD_BYTES : statistics.rowBytes())
              + (needed.size() + 1) * FIELD_OVERHEAD_BYTES;
      return Integer.highestOneBit((int) Math.max(2, BUFFER_BYTES / bytes));
    }

    /** Emits nothing and returns false if the result reaches the limit. */
    private boolean whole(Sql sql, int limit) throws SQLException {
      try (PreparedStatement statement =
          connection.prepareStatement(
              sql + " LIMIT " + limit,
              ResultSet.TYPE_SCROLL_INSENSITIVE,
              ResultSet.CONCUR_READ_ONLY)) {
        sql.bind(statement);
        try (ResultSet rows = fetch.execute(connection, statement)) {
          if (rows.absolute(limit)) {
            return false;
          }
          rows.beforeFirst();
          emit(rows);
          return true;
        }
      }
    }

    /** The pool ends the transaction when the connection goes back. */
    private void stream(Sql sql, int fetchRows) throws SQLException {
      connection.setAutoCommit(false);
      try (PreparedStatement statement = connection.prepareStatement(sql.toString())) {
        statement.setFetchSize(fetchRows);
        sql.bind(statement);
        try (ResultSet rows = fetch.execute(connection, statement)) {
          emit(rows);
        }
      }
    }

    private void emit(ResultSet rows) throws SQLException {
      RowReader reader = new RowReader(table, needed);
      reader.checkTypes(rows);
      int tag = Math.max(1, needed.size()) + 1;
      while (rows.next()) {
        fetch.emit(tagged ? rows.getInt(tag) - 1 : 0, reader.read(rows));
      }
    }
  }
}
