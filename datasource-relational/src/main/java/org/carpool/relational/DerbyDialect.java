package org.carpool.relational;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Types;
import java.util.ArrayList;
import java.util.List;
import org.carpool.api.source.Hints;

/**
 * Derby. It gives a parameter its column's type, so each value is first fitted to that type. It
 * pads text with spaces when it compares, and its collation is not in the metadata.
 */
class DerbyDialect extends StandardDialect {
  private static final Prices PRICES = new Prices(20, 8, 1.2, 0.2, 0.2, 0.1);

  /** Batches stay small enough for a thousand calls to use several cores. */
  private static final int MAX_BATCH_SIZE = 250;

  /** The most rows of a call that is still worth batching. */
  private static final int NARROW_ROWS = 200;

  private final StatementCache statements = new StatementCache();

  @Override
  Prices prices() {
    return PRICES;
  }

  @Override
  Kind kind(int jdbcType, int precision, int scale) {
    return switch (jdbcType) {
      case Types.SMALLINT -> integer(Short.MIN_VALUE, Short.MAX_VALUE);
      case Types.INTEGER -> integer(Integer.MIN_VALUE, Integer.MAX_VALUE);
      case Types.BIGINT -> integer(Long.MIN_VALUE, Long.MAX_VALUE);
      case Types.DECIMAL, Types.NUMERIC ->
          new Kind(Domain.Fixed.decimal(precision, scale), Codec.NUMERIC);
      case Types.DOUBLE ->
          new Kind(new Domain.Floating(Agreement.ORDER, false, false), Codec.DOUBLE);
      case Types.REAL -> new Kind(new Domain.Floating(Agreement.NONE, false, false), Codec.REAL);
      case Types.DATE -> new Kind(Domain.Days.STANDARD, Codec.CALENDAR_DATE);
      case Types.TIMESTAMP -> new Kind(Domain.Times.NANOSECONDS, Codec.CALENDAR_TIMESTAMP);
      case Types.CHAR, Types.VARCHAR ->
          new Kind(new Domain.Text(Agreement.LOOSE_EQUALITY, true), Codec.TEXT);
      default -> super.kind(jdbcType, precision, scale);
    };
  }

  private static Kind integer(long min, long max) {
    return new Kind(new Domain.Fixed(0, min, max), Codec.LONG);
  }

  @Override
  boolean sharesScans() {
    return false;
  }

  @Override
  int maxBatchSize() {
    return MAX_BATCH_SIZE;
  }

  @Override
  boolean batches(Table table, List<Condition> conditions) {
    return Access.isNarrow(table, conditions, NARROW_ROWS, PRICES);
  }

  @Override
  void read(Connection connection, Fetch fetch, Query query) throws SQLException {
    run(connection, fetch, List.of(query));
  }

  /**
   * In process there is no round trip to save, and a long IN list is no quicker than its lookups.
   * What pays is to run one statement for each call, on one connection.
   */
  @Override
  void readBatch(
      Connection connection, Fetch fetch, Table table, List<List<Condition>> calls, Hints hints)
      throws SQLException {
    List<Query> queries = new ArrayList<>(calls.size());
    for (List<Condition> call : calls) {
      queries.add(new Query(table, call, hints, 0));
    }
    // One transaction for all saves a commit for each.
    connection.setAutoCommit(false);
    run(connection, fetch, queries);
    connection.commit();
  }

  /** Runs queries that differ in their values alone. */
  private void run(Connection connection, Fetch fetch, List<Query> queries) throws SQLException {
    Query first = queries.get(0);
    List<Column> needed = first.needed();
    Sql sql = select(needed, first, Access.choose(first, PRICES));
    String text = sql.toString();
    PreparedStatement statement = statements.prepare(connection, text);
    try {
      sql.bind(statement);
      repeat(connection, fetch, statement, queries, new RowReader(first.table(), needed));
    } catch (SQLException | RuntimeException e) {
      statements.discard(connection, text);
      throw e;
    }
  }

  private static void repeat(
      Connection connection,
      Fetch fetch,
      PreparedStatement statement,
      List<Query> queries,
      RowReader reader)
      throws SQLException {
    Cells cells = new Cells();
    for (int call = 0; call < queries.size(); call++) {
      List<Condition> conditions = queries.get(call).conditions();
      for (int i = 0; call > 0 && i < conditions.size(); i++) {
        Condition condition = conditions.get(i);
        cells.bind(statement, i + 1, condition.column().codec(), condition.operand());
      }
      try (ResultSet rows = fetch.execute(connection, statement)) {
        if (call == 0) {
          reader.checkTypes(rows);
        }
        while (rows.next()) {
          fetch.emit(call, reader.read(rows));
        }
      }
    }
  }
}
