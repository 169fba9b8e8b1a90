package org.carpool.relational;

import java.sql.Array;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.carpool.api.CarpoolException;
import org.jspecify.annotations.Nullable;

/** Reads PostgreSQL's own description of its tables, with one statement each time. */
final class PostgresCatalog {
  private static final String COLUMNS =
      """
      SELECT n.nspname, c.relname, pg_table_is_visible(c.oid) AS visible,
        c.relkind IN ('r', 'm', 'p') AS stored, coalesce(remark.description, '') AS remark,
        a.attname, format_type(t.oid, -1) AS type_name,
        CASE WHEN t.typtype = 'e' THEN CASE WHEN declared.typtype = 'e' THEN 'enum' ELSE '' END
          WHEN t.typname = 'text' AND EXISTS (
            SELECT FROM pg_constraint k
            WHERE k.conrelid = c.oid AND k.contype = 'c' AND k.convalidated AND c.relkind = 'r'
              AND pg_get_constraintdef(k.oid) = format('CHECK ((%I IS NULL))', a.attname))
          THEN 'nothing'
          WHEN t.typnamespace = 'pg_catalog'::regnamespace OR t.typname = 'citext'
          THEN t.typname::text ELSE '' END AS type,
        CASE WHEN current_setting('server_encoding') NOT IN ('UTF8', 'SQL_ASCII') THEN 'NONE'
          WHEN NOT coalesce(l.collisdeterministic, false) THEN 'LOOSE_EQUALITY'
          WHEN CASE WHEN l.collprovider = 'd' THEN (
              SELECT d.datcollate IN ('C', 'POSIX')
                AND coalesce(to_jsonb(d) ->> 'datlocprovider', 'c') = 'c'
              FROM pg_database d WHERE d.datname = current_database())
            ELSE l.collprovider = 'c' AND l.collcollate IN ('C', 'POSIX') END THEN 'ORDER'
          ELSE 'EQUALITY' END AS agreement,
        t.typname IN ('numeric', 'float8') AND NOT EXISTS (
          SELECT FROM pg_constraint k
          WHERE k.conrelid = c.oid AND k.contype = 'c' AND k.convalidated AND c.relkind <> 'f'
            AND pg_get_constraintdef(k.oid) = format(
              'CHECK ((%I <> ''NaN''::%s))', a.attname, format_type(t.oid, -1))) AS holds_nan
      FROM pg_class c
      JOIN pg_namespace n ON n.oid = c.relnamespace
      JOIN pg_attribute a ON a.attrelid = c.oid AND a.attnum > 0 AND NOT a.attisdropped
      JOIN pg_type declared ON declared.oid = a.atttypid
      JOIN pg_type t
        ON t.oid = CASE WHEN declared.typtype = 'd' THEN declared.typbasetype ELSE declared.oid END
      LEFT JOIN pg_collation l ON l.oid = a.attcollation
      LEFT JOIN pg_description remark
        ON remark.objoid = c.oid AND remark.classoid = 'pg_class'::regclass AND remark.objsubid = 0
      WHERE c.relkind IN ('r', 'm', 'p', 'v', 'f') AND c.relpersistence <> 't'
        AND n.nspname NOT IN ('pg_catalog', 'information_schema')
        AND has_schema_privilege(n.oid, 'USAGE') AND has_column_privilege(c.oid, a.attnum, 'SELECT')
      ORDER BY c.oid, a.attnum""";

  private static final String STATISTICS =
      """
      SELECT DISTINCT ON (a.attnum) a.attname, c.reltuples, c.relpages,
        pg_relation_size(c.oid) / current_setting('block_size')::int AS pages,
        s.null_frac, s.n_distinct, s.avg_width, s.most_common_freqs::float8[] AS shares,
        CASE WHEN t.typcategory <> 'A' THEN s.most_common_vals::text::text[] END AS common,
        CASE WHEN t.typcategory IN ('N', 'D') THEN s.histogram_bounds::text::text[] END AS bounds,
        (SELECT min(i.indexrelid::regclass::text) FROM pg_index i
          WHERE i.indrelid = c.oid AND i.indkey[0] = a.attnum AND i.indisvalid AND i.indpred IS NULL
            AND i.indcollation[0] = a.attcollation
            AND pg_index_column_has_property(i.indexrelid, 1, 'orderable')) AS index
      FROM pg_class c
      JOIN pg_namespace n ON n.oid = c.relnamespace
      JOIN pg_attribute a ON a.attrelid = c.oid AND a.attnum > 0 AND NOT a.attisdropped
      JOIN pg_type t ON t.oid = a.atttypid
      LEFT JOIN pg_stats s
        ON s.schemaname = n.nspname AND s.tablename = c.relname AND s.attname = a.attname
      WHERE c.oid = ?::regclass
      ORDER BY a.attnum, s.inherited DESC""";

  /** About so many pages' worth of rows are read from a table that was never analysed. */
  private static final double SAMPLED_PAGES = 50;

  /** Up to this size, rows are drawn one by one; from a larger table, by the page. */
  private static final long MAX_SCANNED_PAGES = 10_000;

  private static final int MAX_SAMPLED_ROWS = 20_000;

  private PostgresCatalog() {}

  /** A table outside the search path is named {@code schema.table}. */
  static List<Table> describe(Connection connection) throws SQLException {
    record Header(String name, String sql, String remark, boolean stored) {}
    Map<Header, List<Column>> tables = new LinkedHashMap<>();
    try (PreparedStatement statement = connection.prepareStatement(COLUMNS);
        ResultSet rows = statement.executeQuery()) {
      while (rows.next()) {
        String schema = rows.getString("nspname");
        String name = rows.getString("relname");
        Header header =
            new Header(
                rows.getBoolean("visible") ? name : schema + "." + name,
                Sql.quote(schema) + "." + Sql.quote(name),
                rows.getString("remark"),
                rows.getBoolean("stored"));
        List<Column> columns = tables.computeIfAbsent(header, table -> new ArrayList<>());
        columns.add(
            PostgresTypes.column(
                rows.getString("attname"),
                columns.size(),
                rows.getString("type"),
                rows.getString("type_name"),
                Agreement.valueOf(rows.getString("agreement")),
                rows.getBoolean("holds_nan")));
      }
    }
    List<Table> described = new ArrayList<>();
    tables.forEach(
        (table, columns) ->
            described.add(new Table(table.name, table.sql, columns, table.remark, table.stored)));
    return described;
  }

  /** The planner's statistics; or a sample, if it has none or the table has outgrown them. */
  static Statistics gather(Connection connection, Table table) throws SQLException {
    Map<String, Distribution> distributions = new HashMap<>();
    Map<String, String> indexes = new HashMap<>();
    double size = 0;
    double rowBytes = 0;
    long pages = 0;
    try (PreparedStatement statement = connection.prepareStatement(STATISTICS)) {
      statement.setString(1, table.sql());
      try (ResultSet rows = statement.executeQuery()) {
        while (rows.next()) {
          Column column = table.find(rows.getString("attname"));
          pages = rows.getLong("pages");
          double growth = pages == 0 ? 1 : pages / Math.max(1, rows.getDouble("relpages"));
          size = Math.max(0, rows.getDouble("reltuples")) * growth;
          if (column != null && rows.getString("index") != null) {
            indexes.put(column.name(), rows.getString("index"));
          }
          if (column != null && rows.getObject("null_frac") != null && growth < 2) {
            distributions.put(column.name(), distribution(rows, column, size));
            rowBytes += rows.getDouble("avg_width");
          }
        }
      }
    }
    if (distributions.size() < table.columns().size()) {
      return sample(connection, table, pages, indexes);
    }
    List<Distribution> inOrder =
        table.columns().stream().map(column -> distributions.get(column.name())).toList();
    return new Statistics(size, rowBytes, inOrder, indexes);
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

  private static Statistics sample(
      Connection connection, Table table, long pages, Map<String, String> indexes)
      throws SQLException {
    double share = Math.min(1, SAMPLED_PAGES / Math.max(1, pages));
    Sql sql = Sql.select(table.columns()).add(" FROM ").add(table.sql());
    sql.add(pages <= MAX_SCANNED_PAGES ? " TABLESAMPLE BERNOULLI (" : " TABLESAMPLE SYSTEM (");
    sql.add((statement, index) -> statement.setFloat(index, (float) (100 * share)));
    sql.add(") LIMIT " + MAX_SAMPLED_ROWS);
    Sampler sampler = new Sampler(table.columns().size());
    RowReader reader = new RowReader(table, table.columns());
    try (PreparedStatement statement = connection.prepareStatement(sql.toString())) {
      sql.bind(statement);
      try (ResultSet rows = statement.executeQuery()) {
        while (rows.next()) {
          sampler.add(reader.read(rows));
        }
      }
    }
    return sampler.statistics(sampler.seen() / share, indexes);
  }
}
