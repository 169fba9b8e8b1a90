package org.carpool.relational.internal.statement;

import java.sql.Connection;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleFunction;
import org.carpool.relational.internal.catalog.Sampler;
import org.carpool.relational.internal.catalog.Statistics;
import org.carpool.relational.internal.catalog.Table;

/** Makes statistics from some of a table's rows, for a database that keeps none to go by. */
public record Sampling(Dialect dialect, Connection connection, Table table) {
  /** How long one of its statements may take. */
  public static final int SECONDS = 10;

  /** Up to this size a table is scanned for a fair sample. Of a larger one, the first rows do. */
  public static final long MAX_SCANNED_ROWS = 2_000_000;

  private static final int MAX_BYTES = 16 << 20;
  private static final int FIRST_ROWS = 10;

  public long count() throws SQLException {
    long[] count = {0};
    dialect.peek(
        connection,
        new Sql().add("SELECT COUNT(*) FROM " + table.sql()),
        1,
        row -> count[0] = row.getLong(1));
    return count[0];
  }

  /**
   * Draws the sample.
   *
   * @param size how many rows the table has
   * @param clause for a share of the rows, what follows the table's name to draw it
   */
  public Statistics statistics(
      long size, DoubleFunction<String> clause, Map<String, String> indexes) throws SQLException {
    double rowBytes = sample("", FIRST_ROWS).rowBytes();
    int wanted =
        (int) Math.max(FIRST_ROWS, Math.min(Sampler.MAX_ROWS / 2.0, MAX_BYTES / (1 + rowBytes)));
    boolean draws = size > 2L * wanted && size <= MAX_SCANNED_ROWS;
    Sampler sampler = sample(draws ? clause.apply(wanted / (double) size) : "", 2 * wanted);
    return sampler.statistics((double) Math.max(size, sampler.seen()), indexes);
  }

  private Sampler sample(String clause, int most) throws SQLException {
    Sampler sampler = new Sampler(table.columns().size());
    RowReader reader = new RowReader(table, table.columns());
    Sql sql = Sql.select(table.columns()).add(" FROM " + table.sql() + clause);
    dialect.peek(connection, sql, most, row -> sampler.add(reader.readLeniently(row)));
    return sampler;
  }

  /** Indexes by their first column, from a query that takes the table's name and gives both. */
  public static Map<String, String> indexes(Connection connection, String query, Table table)
      throws SQLException {
    Map<String, String> indexes = new HashMap<>();
    Sql.query(
        connection,
        query,
        List.of(table.name()),
        row -> indexes.put(row.getString(1), row.getString(2)));
    return indexes;
  }
}
