package org.carpool.relational.internal.load;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.SQLException;
import java.sql.Types;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.StringJoiner;
import java.util.UUID;
import org.carpool.api.CarpoolException;
import org.carpool.api.Values;
import org.carpool.relational.internal.catalog.Surveyor;
import org.carpool.relational.internal.catalog.Table;
import org.carpool.relational.internal.catalog.value.JdbcCodec;
import org.carpool.relational.internal.statement.Sql;
import org.jspecify.annotations.Nullable;

/**
 * Loads tables into a database that others use too. A table is Carpool's own only if its comment
 * says so: a comment goes when its table is dropped, which an entry in a list would not.
 */
public class JdbcStore implements Store {
  private final Surveyor surveyor;

  public JdbcStore(Surveyor surveyor) {
    this.surveyor = surveyor;
  }

  /** Runs first in the load's transaction. */
  protected void begin(Connection connection) throws SQLException {}

  /** Runs once a new table has its rows and indexes. */
  protected void afterFilling(Connection connection, String table) throws SQLException {}

  /** Runs before the earlier tables are dropped. */
  protected void beforePublishing(Connection connection) throws SQLException {}

  @Override
  public void replace(Connection connection, List<Upload> uploads)
      throws SQLException, IOException {
    connection.setAutoCommit(false);
    Map<String, Upload> staged = new LinkedHashMap<>();
    try {
      begin(connection);
      List<Table> before = surveyor.describe(connection, null);
      for (Upload upload : uploads) {
        checkNames(connection.getMetaData(), upload);
        Table earlier = ownTable(before, upload);
        if (earlier == null || !earlier.remark().equals(upload.remark())) {
          String table = "carpool_" + UUID.randomUUID().toString().substring(24);
          staged.put(table, upload);
          stage(connection, table, upload);
        }
      }
      publish(connection, staged);
      connection.commit();
    } catch (SQLException | IOException | RuntimeException e) {
      discard(connection, staged.keySet(), e);
      throw e;
    }
  }

  /** A database would cut a long name short in silence, perhaps to that of another table. */
  private static void checkNames(DatabaseMetaData metadata, Upload upload) throws SQLException {
    int limit = metadata.getMaxColumnNameLength();
    List<String> names = new ArrayList<>(upload.file().schema().names());
    names.add(upload.name());
    for (String name : names) {
      if (limit > 0 && name.getBytes(StandardCharsets.UTF_8).length > limit) {
        throw CarpoolException.badArgument(
            "the name %s in the table %s is longer than the database's %d bytes. Shorten it"
                .formatted(Values.print(name), Values.print(upload.name()), limit));
      }
    }
  }

  /** The table that the upload replaces, if there is one. */
  private static @Nullable Table ownTable(List<Table> tables, Upload upload) {
    Table own = null;
    for (Table table : tables) {
      if (table.name().equalsIgnoreCase(upload.name()) && !table.remark().startsWith(Upload.MARK)) {
        throw CarpoolException.badArgument(
            "the database has a table %s that Carpool did not load, so it stays. Rename the file"
                .formatted(Values.print(table.name())));
      }
      own = table.name().equals(upload.name()) ? table : own;
    }
    if (own != null && !Upload.owner(own.remark()).equals(Upload.owner(upload.remark()))) {
      throw CarpoolException.badArgument(
          "the table %s was loaded%s. Rename the file, or drop the table"
              .formatted(Values.print(own.name()), Upload.owner(own.remark()).substring(1)));
    }
    return own;
  }

  private void stage(Connection connection, String name, Upload upload)
      throws SQLException, IOException {
    String table = Sql.quote(name);
    StringJoiner definitions = new StringJoiner(", ");
    List<Upload.Target> targets = new ArrayList<>();
    for (org.carpool.tabular.Column column : upload.file().columns()) {
      definitions.add(Sql.quote(column.name()) + " " + definition(column));
      targets.add(target(column));
    }
    Sql.execute(
        connection,
        "CREATE TABLE " + table + " (" + definitions + ")",
        "COMMENT ON TABLE " + table + " IS '" + upload.remark().replace("'", "''") + "'");
    upload.insert(connection, table, targets, true, row -> {});
    for (int position : upload.indexed()) {
      String column = Sql.quote(upload.file().schema().names().get(position));
      String index = Sql.quote(name + "_" + position);
      Sql.execute(connection, "CREATE INDEX " + index + " ON " + table + " (" + column + ")");
    }
    afterFilling(connection, table);
  }

  /** The type of a file's column, with its constraints. */
  protected String definition(org.carpool.tabular.Column column) {
    return switch (column.type()) {
      case BOOLEAN -> "BOOLEAN";
      case INTEGER -> "BIGINT";
      case DECIMAL ->
          "DECIMAL("
              + Math.max(1, column.integerDigits() + column.scale())
              + ", "
              + column.scale()
              + ")";
      case DATE -> "DATE";
      case TIMESTAMP -> column.zoned() ? "TIMESTAMP WITH TIME ZONE" : "TIMESTAMP";
      default -> "VARCHAR(" + Math.max(1, column.maxLength()) + ")";
    };
  }

  private static Upload.Target target(org.carpool.tabular.Column column) {
    return switch (column.type()) {
      case BOOLEAN -> new Upload.Target(JdbcCodec.BOOLEAN, Types.BOOLEAN);
      case INTEGER -> new Upload.Target(JdbcCodec.LONG, Types.BIGINT);
      case DECIMAL -> new Upload.Target(JdbcCodec.NUMBER, Types.DECIMAL);
      case DATE -> new Upload.Target(JdbcCodec.DATE, Types.DATE);
      case TIMESTAMP ->
          column.zoned()
              ? new Upload.Target(JdbcCodec.INSTANT, Types.TIMESTAMP_WITH_TIMEZONE)
              : new Upload.Target(JdbcCodec.TIMESTAMP, Types.TIMESTAMP);
      default -> new Upload.Target(JdbcCodec.TEXT, Types.VARCHAR);
    };
  }

  private void publish(Connection connection, Map<String, Upload> staged) throws SQLException {
    beforePublishing(connection);
    List<Table> now = surveyor.describe(connection, null);
    for (Map.Entry<String, Upload> entry : staged.entrySet()) {
      Table earlier = ownTable(now, entry.getValue());
      if (earlier != null) {
        Sql.execute(connection, "DROP TABLE " + earlier.sql());
      }
      String name = Sql.quote(entry.getValue().name());
      Sql.execute(connection, "ALTER TABLE " + Sql.quote(entry.getKey()) + " RENAME TO " + name);
    }
  }

  private static void discard(Connection connection, Set<String> staged, Exception cause) {
    try {
      connection.rollback();
      if (connection.getMetaData().dataDefinitionCausesTransactionCommit()) {
        for (String table : staged) {
          Sql.execute(connection, "DROP TABLE " + Sql.quote(table));
        }
      }
    } catch (SQLException e) {
      cause.addSuppressed(e);
    }
  }
}
