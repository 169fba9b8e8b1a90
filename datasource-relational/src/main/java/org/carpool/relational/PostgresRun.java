package org.carpool.relational;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import org.carpool.api.Row;

/**
 * Runs a statement on PostgreSQL without holding much of its result. Only a cursor does that, and a
 * cursor needs a transaction. So a result that should be small is first asked for whole, with a
 * limit.
 */
record PostgresRun(
    Connection connection, Fetch fetch, Table table, List<Column> needed, Owner owner) {
  /** About so much of a result is held in the driver at a time. */
  private static final int BUFFER_BYTES = 16 << 20;

  private static final int FIELD_OVERHEAD_BYTES = 32;
  private static final int UNKNOWN_FIELD_BYTES = 200;

  /** Says which of the fetch's calls the current row belongs to. */
  interface Owner {
    int callOf(Row row, ResultSet rows) throws SQLException;
  }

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
    while (rows.next()) {
      Row row = reader.read(rows);
      fetch.emit(owner.callOf(row, rows), row);
    }
  }
}
