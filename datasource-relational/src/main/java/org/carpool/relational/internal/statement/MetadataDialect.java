package org.carpool.relational.internal.statement;

import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.StringJoiner;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.carpool.relational.internal.catalog.ColumnType;
import org.carpool.relational.internal.catalog.Edition;
import org.carpool.relational.internal.catalog.Statistics;
import org.carpool.relational.internal.catalog.Table;
import org.jspecify.annotations.Nullable;

/** A dialect that learns of the tables in the connection's schema from JDBC's metadata. */
public abstract class MetadataDialect extends Dialect {
  /**
   * What the driver says of a column's type.
   *
   * @param code one of {@link java.sql.Types}
   */
  public record Declared(int code, String name, int precision, int scale) {}

  /** How to tell the types of columns, under the database's present settings. */
  protected abstract Function<Declared, ColumnType> types(Connection connection)
      throws SQLException;

  /** What follows a table's name to draw about a share of its rows; nothing if there is no way. */
  protected String sampleClause(double share) {
    return "";
  }

  @Override
  public List<Table> describe(Connection connection, @Nullable Table only) throws SQLException {
    DatabaseMetaData metadata = connection.getMetaData();
    String catalog = connection.getCatalog();
    String schema = connection.getSchema();
    String pattern = only == null ? "%" : pattern(only.name());
    String mark = metadata.getIdentifierQuoteString().strip();
    UnaryOperator<String> quote =
        name -> mark.isEmpty() ? name : mark + name.replace(mark, mark + mark) + mark;
    Map<String, Table.Heading> headings = new HashMap<>();
    try (ResultSet rows = metadata.getTables(catalog, schema, pattern, null)) {
      while (rows.next()) {
        boolean isOurs = isIn(schema, rows);
        String name = rows.getString("TABLE_NAME");
        String type = String.valueOf(rows.getString("TABLE_TYPE"));
        String remark = Objects.requireNonNullElse(rows.getString("REMARKS"), "");
        if (isOurs && !type.startsWith("SYSTEM")) {
          headings.put(
              name,
              new Table.Heading(
                  Objects.toString(schema, ""),
                  name,
                  quote.apply(name),
                  remark,
                  type.endsWith("TABLE")));
        }
      }
    }
    Function<Declared, ColumnType> types = types(connection);
    Table.Listing listing = new Table.Listing();
    try (ResultSet rows = metadata.getColumns(catalog, schema, pattern, "%")) {
      while (rows.next()) {
        Table.Heading heading =
            isIn(schema, rows) ? headings.get(rows.getString("TABLE_NAME")) : null;
        if (heading != null) {
          String name = rows.getString("COLUMN_NAME");
          Declared declared =
              new Declared(
                  rows.getInt("DATA_TYPE"),
                  String.valueOf(rows.getString("TYPE_NAME")),
                  rows.getInt("COLUMN_SIZE"),
                  rows.getInt("DECIMAL_DIGITS"));
          listing.add(heading, name, quote.apply(name), types.apply(declared));
        }
      }
    }
    return listing.tables();
  }

  /** A pattern that matches a name, and perhaps more, whatever the driver takes for an escape. */
  private static String pattern(String name) {
    return name.replace('\\', '_');
  }

  /** JDBC takes a schema's name as a pattern, in which an underscore matches anything. */
  private static boolean isIn(@Nullable String schema, ResultSet row) throws SQLException {
    return schema == null || schema.equals(row.getString("TABLE_SCHEM"));
  }

  @Override
  public Stamp stamp(Connection connection, Edition edition) throws SQLException {
    StringJoiner rivals = new StringJoiner(",");
    for (String rival : edition.rivals()) {
      try (ResultSet rows =
          connection
              .getMetaData()
              .getTables(connection.getCatalog(), connection.getSchema(), pattern(rival), null)) {
        while (rows.next()) {
          if (rival.equals(rows.getString("TABLE_NAME"))) {
            rivals.add(rival);
          }
        }
      }
    }
    return new Stamp(shape(connection, edition.table()), rivals.toString());
  }

  /** The names and types of a table's columns, as an empty result of it has them. */
  public static String shape(Connection connection, Table table) throws SQLException {
    StringBuilder shape = new StringBuilder();
    try (PreparedStatement statement =
            connection.prepareStatement("SELECT * FROM " + table.sql() + " WHERE 1 = 0");
        ResultSet rows = statement.executeQuery()) {
      ResultSetMetaData columns = rows.getMetaData();
      for (int i = 1; i <= columns.getColumnCount(); i++) {
        shape.append(Sql.quote(columns.getColumnLabel(i))).append(columns.getColumnTypeName(i));
        shape
            .append('(')
            .append(columns.getPrecision(i))
            .append(',')
            .append(columns.getScale(i))
            .append(')');
      }
    }
    return shape.toString();
  }

  @Override
  public Statistics gather(Connection connection, Table table) throws SQLException {
    Map<String, String> indexes = new HashMap<>();
    try (ResultSet rows =
        connection
            .getMetaData()
            .getIndexInfo(
                connection.getCatalog(), connection.getSchema(), table.name(), false, true)) {
      while (rows.next()) {
        String index = rows.getString("INDEX_NAME");
        if (rows.getInt("ORDINAL_POSITION") == 1) {
          indexes.put(rows.getString("COLUMN_NAME"), index);
        }
      }
    }
    Sampling sampling = new Sampling(this, connection, table);
    return sampling.statistics(sampling.count(), this::sampleClause, indexes);
  }
}
