package org.carpool.relational;

import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Types;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.UnaryOperator;
import org.carpool.api.Row;
import org.carpool.api.source.Hints;
import org.jspecify.annotations.Nullable;

/**
 * Any database, known by its JDBC metadata alone. Nothing tells how it compares text or floating
 * point, so only integers, decimals, booleans, dates and timestamps are filtered and pushed.
 */
class StandardDialect extends Dialect {
  private static final Prices PRICES = new Prices(80, 4, 1, 0.1, 0.3, 0.1);
  private static final int MAX_SAMPLED_ROWS = 500_000;
  private static final int SAMPLE_SECONDS = 10;

  /** How a column is compared and read. */
  record Kind(Domain domain, Codec codec) {}

  @Override
  Prices prices() {
    return PRICES;
  }

  @Override
  List<Table> describe(Connection connection) throws SQLException {
    DatabaseMetaData metadata = connection.getMetaData();
    String catalog = connection.getCatalog();
    String schema = connection.getSchema();
    String mark = metadata.getIdentifierQuoteString().strip();
    UnaryOperator<String> quote =
        name -> mark.isEmpty() ? name : mark + name.replace(mark, mark + mark) + mark;
    Map<String, List<Column>> columns = new HashMap<>();
    try (ResultSet rows = metadata.getColumns(catalog, schema, "%", "%")) {
      while (rows.next()) {
        if (isIn(schema, rows)) {
          List<Column> known =
              columns.computeIfAbsent(rows.getString("TABLE_NAME"), table -> new ArrayList<>());
          String name = rows.getString("COLUMN_NAME");
          Kind kind =
              kind(
                  rows.getInt("DATA_TYPE"),
                  rows.getInt("COLUMN_SIZE"),
                  rows.getInt("DECIMAL_DIGITS"));
          known.add(Column.plain(name, known.size(), kind.domain, kind.codec, quote.apply(name)));
        }
      }
    }
    List<Table> tables = new ArrayList<>();
    try (ResultSet rows = metadata.getTables(catalog, schema, "%", null)) {
      while (rows.next()) {
        String name = rows.getString("TABLE_NAME");
        String type = String.valueOf(rows.getString("TABLE_TYPE"));
        List<Column> own = isIn(schema, rows) ? columns.remove(name) : null;
        if (own != null && !type.startsWith("SYSTEM")) {
          String remark = Objects.requireNonNullElse(rows.getString("REMARKS"), "");
          tables.add(new Table(name, quote.apply(name), own, remark, type.endsWith("TABLE")));
        }
      }
    }
    return tables;
  }

  /** JDBC takes a schema's name as a pattern, in which an underscore matches anything. */
  private static boolean isIn(@Nullable String schema, ResultSet row) throws SQLException {
    return schema == null || schema.equals(row.getString("TABLE_SCHEM"));
  }

  Kind kind(int jdbcType, int precision, int scale) {
    return switch (jdbcType) {
      case Types.TINYINT, Types.SMALLINT, Types.INTEGER, Types.BIGINT ->
          new Kind(Domain.Fixed.LONG, Codec.NUMBER);
      case Types.DECIMAL, Types.NUMERIC -> new Kind(new Domain.Decimal(false, false), Codec.NUMBER);
      case Types.REAL, Types.FLOAT, Types.DOUBLE ->
          new Kind(new Domain.Floating(Agreement.NONE, false, false), Codec.NUMBER);
      case Types.BOOLEAN -> new Kind(Domain.Truth.BOOLEAN, Codec.BOOLEAN);
      case Types.BIT -> precision <= 1 ? kind(Types.BOOLEAN, 0, 0) : kind(Types.OTHER, 0, 0);
      case Types.DATE -> new Kind(Domain.Days.STANDARD, Codec.DATE);
      case Types.TIMESTAMP -> new Kind(Domain.Times.SECONDS, Codec.TIMESTAMP);
      case Types.TIMESTAMP_WITH_TIMEZONE -> new Kind(Domain.Times.SECONDS, Codec.INSTANT);
      default -> new Kind(new Domain.Text(Agreement.NONE, false), Codec.TEXT);
    };
  }

  /** JDBC has no statistics, so this samples the table's first rows, and counts the rest. */
  @Override
  Statistics gather(Connection connection, Table table) throws SQLException {
    Sampler sampler = new Sampler(table.columns().size());
    RowReader reader = new RowReader(table, table.columns());
    String sql = Sql.select(table.columns()).add(" FROM ").add(table.sql()).toString();
    try (PreparedStatement statement = connection.prepareStatement(sql)) {
      statement.setMaxRows(MAX_SAMPLED_ROWS);
      statement.setFetchSize(1000);
      statement.setQueryTimeout(SAMPLE_SECONDS);
      try (ResultSet rows = statement.executeQuery()) {
        while (rows.next()) {
          sampler.add(reader.read(rows));
        }
      } finally {
        // Some drivers keep the limit for the whole connection.
        statement.setQueryTimeout(0);
      }
    }
    long size = sampler.seen() < MAX_SAMPLED_ROWS ? sampler.seen() : count(connection, table);
    return sampler.statistics((double) size, indexes(connection, table));
  }

  private static long count(Connection connection, Table table) throws SQLException {
    try (PreparedStatement statement =
            connection.prepareStatement("SELECT COUNT(*) FROM " + table.sql());
        ResultSet rows = statement.executeQuery()) {
      return rows.next() ? rows.getLong(1) : 0;
    }
  }

  private static Map<String, String> indexes(Connection connection, Table table)
      throws SQLException {
    Map<String, String> indexes = new HashMap<>();
    try (ResultSet rows =
        connection
            .getMetaData()
            .getIndexInfo(
                connection.getCatalog(), connection.getSchema(), table.name(), false, true)) {
      while (rows.next()) {
        if (rows.getInt("ORDINAL_POSITION") == 1) {
          indexes.put(rows.getString("COLUMN_NAME"), rows.getString("INDEX_NAME"));
        }
      }
    }
    return indexes;
  }

  @Override
  boolean batches(Table table, List<Condition> conditions) {
    return CallsByKey.accepts(conditions);
  }

  /** Asks for all keys with one IN, and hands out the rows by the engine's equality. */
  @Override
  void readBatch(
      Connection connection, Fetch fetch, Table table, List<List<Condition>> calls, Hints hints)
      throws SQLException {
    CallsByKey byKey = new CallsByKey(calls);
    Query common = new Query(table, List.of(), hints, 0);
    List<Column> needed = common.needed();
    byKey.addColumnTo(needed);
    Sql sql = select(needed, common, null);
    addKeys(sql.where(), byKey.column(), byKey.keys(), true);
    RowReader reader = new RowReader(table, needed);
    try (PreparedStatement statement = connection.prepareStatement(sql.toString())) {
      sql.bind(statement);
      try (ResultSet rows = fetch.execute(connection, statement)) {
        while (rows.next()) {
          Row row = reader.read(rows);
          fetch.emit(byKey.callOf(row), row);
        }
      }
    }
  }
}
