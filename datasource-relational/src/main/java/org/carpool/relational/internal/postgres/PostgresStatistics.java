package org.carpool.relational.internal.postgres;

import static java.util.Objects.requireNonNull;

import java.sql.Array;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.carpool.api.CarpoolException;
import org.carpool.api.Type;
import org.carpool.relational.internal.catalog.Column;
import org.carpool.relational.internal.catalog.Distribution;
import org.carpool.relational.internal.catalog.Sampler;
import org.carpool.relational.internal.catalog.Statistics;
import org.carpool.relational.internal.catalog.Table;
import org.carpool.relational.internal.statement.RowReader;
import org.carpool.relational.internal.statement.Sql;
import org.jspecify.annotations.Nullable;

/** The planner's statistics of a table; or a sample, if it has none or has outgrown them. */
final class PostgresStatistics {
  /** A parent has no pages and often no statistics of its own, so its members' are added up. */
  private static final String STATISTICS =
      """
      members (oid) AS (
        SELECT root FROM asked UNION SELECT i.inhrelid FROM pg_inherits i JOIN members m ON i.inhparent = m.oid),
      stores AS (
        SELECT c.oid, c.reltuples, c.relpages, pg_relation_size(c.oid) / current_setting('block_size')::int AS pages
        FROM pg_class c JOIN members USING (oid) WHERE c.relkind <> 'p'),
      size AS (
        SELECT coalesce(sum(pages), 0) AS pages,
          coalesce(sum(greatest(reltuples, 0) * pages / greatest(relpages, 1)), 0) AS rows FROM stores)
      SELECT DISTINCT ON (a.attnum) a.attname, size.pages, size.rows,
        size.pages < 2 * greatest(1, (SELECT sum(relpages) FROM stores)) AND (s.inherited OR NOT c.relhassubclass) AS fresh,
        s.null_frac, s.n_distinct, s.avg_width, s.most_common_freqs::float8[] AS shares,
        CASE WHEN t.typcategory <> 'A' AND t.typdelim = ',' THEN s.most_common_vals::text::text[] END AS common,
        CASE WHEN t.typcategory IN ('N', 'D') THEN s.histogram_bounds::text::text[] END AS bounds,
        (SELECT bool_and(EXISTS (
            SELECT FROM pg_index i JOIN pg_attribute k ON k.attrelid = i.indrelid AND k.attnum = i.indkey[0]
              JOIN pg_class x ON x.oid = i.indexrelid JOIN pg_am m ON m.oid = x.relam
            WHERE i.indrelid = stores.oid AND k.attname = a.attname AND i.indisvalid AND i.indpred IS NULL
              AND i.indcollation[0] = k.attcollation AND m.amname = 'btree'))
          FROM stores WHERE pages > 0 OR size.pages = 0) AS indexed
      FROM size, asked JOIN pg_class c ON c.oid = root
      JOIN pg_namespace n ON n.oid = c.relnamespace
      JOIN pg_attribute a ON a.attrelid = c.oid AND a.attnum > 0 AND NOT a.attisdropped
      JOIN pg_type t ON t.oid = a.atttypid
      LEFT JOIN pg_stats s
        ON s.schemaname = n.nspname AND s.tablename = c.relname AND s.attname = a.attname
      ORDER BY a.attnum, s.inherited DESC""";

  /** About so many pages' worth of rows are read from a table that was never analysed. */
  private static final double SAMPLED_PAGES = 50;

  /** Up to this size, rows are drawn one by one; from a larger table, by the page. */
  private static final long MAX_SCANNED_PAGES = 10_000;

  /**
   * A sampled value is cut to so many characters, since pages do not count what is stored aside.
   */
  private static final int MAX_SAMPLED_LENGTH = 1000;

  private final Table table;
  private final Map<String, Distribution> distributions = new HashMap<>();
  private final Map<String, String> indexes = new HashMap<>();
  private double size;
  private double rowBytes;
  private long pages;

  private PostgresStatistics(Table table) {
    this.table = table;
  }

  static Statistics gather(Connection connection, Session session, Table table)
      throws SQLException {
    PostgresStatistics found = new PostgresStatistics(table);
    String asked =
        "WITH RECURSIVE asked (root) AS (SELECT "
            + Session.literal(table.sql())
            + "::regclass::oid),";
    session.inquire(connection, new Sql().add(asked + STATISTICS), found::add);
    if (found.distributions.size() < table.columns().size()) {
      return found.sample(connection, session);
    }
    List<Distribution> inOrder =
        table.columns().stream()
            .map(column -> requireNonNull(found.distributions.get(column.name())))
            .toList();
    return new Statistics(found.size, found.rowBytes, inOrder, found.indexes);
  }

  private void add(ResultSet row) throws SQLException {
    Column column = table.find(row.getString("attname"));
    pages = row.getLong("pages");
    size = row.getDouble("rows");
    if (column != null && row.getBoolean("indexed")) {
      indexes.put(column.name(), "");
    }
    if (column != null && row.getObject("null_frac") != null && row.getBoolean("fresh")) {
      distributions.put(column.name(), distribution(row, column, size));
      rowBytes += row.getDouble("avg_width");
    }
  }

  private static Distribution distribution(ResultSet row, Column column, double size)
      throws SQLException {
    Object[] common = elements(row.getArray("common"));
    Object[] frequencies = elements(row.getArray("shares"));
    TreeMap<Double, Double> shares = new TreeMap<>();
    for (int i = 0; i < common.length; i++) {
      shares.merge(point(column, common[i]), (Double) frequencies[i], Double::sum);
    }
    double[] bounds =
        Arrays.stream(elements(row.getArray("bounds")))
            .mapToDouble(bound -> point(column, bound))
            .toArray();
    // A negative count is a share of the rows.
    double distinct = row.getDouble("n_distinct");
    return new Distribution(
        1 - row.getDouble("null_frac"), distinct < 0 ? -distinct * size : distinct, shares, bounds);
  }

  private static Object[] elements(@Nullable Array array) throws SQLException {
    return array == null ? new Object[0] : (Object[]) array.getArray();
  }

  private static double point(Column column, Object printed) {
    try {
      return switch (column.domain().type()) {
        case INTEGER, DECIMAL -> Double.parseDouble((String) printed);
        case BOOLEAN -> Distribution.point(printed.equals("t"));
        default -> Distribution.point(column.domain().canonical(printed));
      };
    } catch (CarpoolException e) {
      // An infinity or an ancient date, which estimates can do without.
      return Double.NaN;
    }
  }

  private Statistics sample(Connection connection, Session session) throws SQLException {
    double share = Math.min(1, SAMPLED_PAGES / Math.max(1, pages));
    Sql sql =
        Sql.select(table.columns().stream().map(PostgresStatistics::cutShort).toList())
            .add(" FROM ")
            .add(table.sql());
    sql.add(pages <= MAX_SCANNED_PAGES ? " TABLESAMPLE BERNOULLI (" : " TABLESAMPLE SYSTEM (");
    sql.add(100 * share + ") LIMIT " + Sampler.MAX_ROWS);
    Sampler sampler = new Sampler(table.columns().size());
    RowReader reader = new RowReader(table, table.columns());
    session.inquire(connection, sql, row -> sampler.add(reader.readLeniently(row)));
    return sampler.statistics(sampler.seen() / share, indexes);
  }

  private static Column cutShort(Column column) {
    return column.domain().type() != Type.TEXT
        ? column
        : new Column(
            column.name(),
            column.position(),
            column.sql(),
            column.type(),
            "substr(" + column.selected() + ", 1, " + MAX_SAMPLED_LENGTH + ")");
  }
}
