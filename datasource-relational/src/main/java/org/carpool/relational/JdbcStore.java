package org.carpool.relational;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.StringJoiner;
import java.util.UUID;
import org.carpool.api.CarpoolException;
import org.carpool.api.Values;
import org.jspecify.annotations.Nullable;

/**
 * Loads tables into a database that others use too. A table is Carpool's own only if its comment
 * says so: a comment goes when its table is dropped, which an entry in a list would not.
 */
final class JdbcStore implements Store {
  /** The key of the PostgreSQL advisory lock by which agents take turns to load. */
  private static final long LOAD_LOCK = 0x636172706f6f6cL;

  private final Dialect dialect;
  private final boolean postgres;

  JdbcStore(Dialect dialect) {
    this.dialect = dialect;
    this.postgres = dialect instanceof PostgresDialect;
  }

  @Override
  public void replace(Connection connection, List<Upload> uploads)
      throws SQLException, IOException {
    connection.setAutoCommit(false);
    Map<String, Upload> staged = new LinkedHashMap<>();
    try {
      if (postgres) {
        Sql.execute(connection, "SELECT pg_advisory_xact_lock(" + LOAD_LOCK + ")");
      }
      List<Table> before = dialect.describe(connection);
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
    List<Codec> codecs = new ArrayList<>();
    for (org.carpool.tabular.Column column : upload.file().columns()) {
      definitions.add(Sql.quote(column.name()) + " " + definition(column));
      codecs.add(codec(column));
    }
    Sql.execute(
        connection,
        "CREATE TABLE " + table + " (" + definitions + ")",
        "COMMENT ON TABLE " + table + " IS '" + upload.remark().replace("'", "''") + "'");
    upload.insert(connection, table, codecs, row -> {});
    for (int position : upload.indexed()) {
      String column = Sql.quote(upload.file().schema().names().get(position));
      String index = Sql.quote(name + "_" + position);
      Sql.execute(connection, "CREATE INDEX " + index + " ON " + table + " (" + column + ")");
    }
    if (postgres) {
      Sql.execute(connection, "ANALYZE " + table);
    }
  }

  /** On PostgreSQL, the types are those whose every comparison the engine can reproduce. */
  private String definition(org.carpool.tabular.Column column) {
    return switch (column.type()) {
      case BOOLEAN -> "BOOLEAN";
      case INTEGER -> "BIGINT";
      case DECIMAL ->
          postgres
              ? "numeric CHECK (" + Sql.quote(column.name()) + " <> 'NaN')"
              : "DECIMAL(%d, %d)"
                  .formatted(Math.max(1, column.integerDigits() + column.scale()), column.scale());
      case DATE -> "DATE";
      case ANY -> postgres ? "text CHECK (" + Sql.quote(column.name()) + " IS NULL)" : "VARCHAR(1)";
      case TIMESTAMP -> column.zoned() ? "TIMESTAMP WITH TIME ZONE" : "TIMESTAMP";
      default ->
          postgres ? "text COLLATE \"C\"" : "VARCHAR(" + Math.max(1, column.maxLength()) + ")";
    };
  }

  private static Codec codec(org.carpool.tabular.Column column) {
    return switch (column.type()) {
      case BOOLEAN -> Codec.BOOLEAN;
      case INTEGER -> Codec.LONG;
      case DECIMAL -> Codec.NUMERIC;
      case DATE -> Codec.DATE;
      case TIMESTAMP -> column.zoned() ? Codec.INSTANT : Codec.TIMESTAMP;
      default -> Codec.TEXT;
    };
  }

  private void publish(Connection connection, Map<String, Upload> staged) throws SQLException {
    if (postgres) {
      // New readers queue behind a DROP that waits, so it must not wait long.
      Sql.execute(connection, "SET LOCAL lock_timeout = '10s'");
    }
    List<Table> now = dialect.describe(connection);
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
