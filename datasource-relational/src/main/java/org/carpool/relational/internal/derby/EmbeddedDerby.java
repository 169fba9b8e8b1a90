package org.carpool.relational.internal.derby;

import java.io.IOException;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.TreeSet;
import java.util.UUID;
import org.carpool.relational.internal.catalog.Column;
import org.carpool.relational.internal.catalog.Domain;
import org.carpool.relational.internal.catalog.Statistics;
import org.carpool.relational.internal.catalog.Table;
import org.carpool.relational.internal.load.Store;
import org.carpool.relational.internal.load.Upload;
import org.carpool.relational.internal.statement.Access;
import org.carpool.relational.internal.statement.Sql;
import org.jspecify.annotations.Nullable;

/**
 * The tables that a source has loaded into its own Derby. Each load fills a new table, and takes
 * effect by one commit to the list of loads. So readers never wait for a load, and one that fails
 * or is killed leaves only a table that nothing names, which is swept away later.
 */
final class EmbeddedDerby extends DerbyDialect implements Store {
  private static final String TOO_LONG_FOR_AN_INDEX = "XSCB6";
  private static final String NO_SUCH_TABLE = "42X05";

  private final DerbyDatabase database;
  private volatile @Nullable Set<String> shown;
  private volatile boolean littered;

  EmbeddedDerby(DerbyDatabase database) {
    this.database = database;
  }

  @Override
  public boolean isShared() {
    return false;
  }

  /** A published table never changes, and values are fitted to its columns only when it is read. */
  @Override
  public boolean canStandFor(Table later, Table earlier) {
    return later.schema().equals(earlier.schema())
        && later.columns().stream()
            .allMatch(
                column ->
                    agreesLike(column.domain(), earlier.columns().get(column.position()).domain()));
  }

  private static boolean agreesLike(Domain later, Domain earlier) {
    return later.equals(earlier)
        || (later instanceof Domain.Fixed && earlier instanceof Domain.Fixed);
  }

  @Override
  public boolean isFaultOfTheFile(SQLException e) {
    return TOO_LONG_FOR_AN_INDEX.equals(e.getSQLState());
  }

  /**
   * Derby cannot see a parameter's value when it plans. It would scan the whole table for a narrow
   * {@code BETWEEN ? AND ?}, so the statistics of the load decide.
   */
  @Override
  protected String planHint(Table table, @Nullable Access access) {
    Statistics statistics = table.statistics();
    Column column = access == null ? null : access.index();
    String index =
        statistics == null || column == null ? "NULL" : statistics.indexes().get(column.name());
    return " --DERBY-PROPERTIES index=" + index + "\n";
  }

  @Override
  protected String indexHint(Table table, Column column) {
    Statistics statistics = table.statistics();
    return statistics == null ? "" : ", index=" + statistics.indexes().get(column.name());
  }

  @Override
  public List<Table> describe(Connection connection, @Nullable Table only) throws SQLException {
    List<Table> tables = new ArrayList<>();
    try (PreparedStatement statement =
            connection.prepareStatement(
                "SELECT name, physical, format, description FROM loads WITH CS");
        ResultSet rows = statement.executeQuery()) {
      while (rows.next()) {
        String name = rows.getString(1);
        if (!isShown(name)) {
          littered = true;
        } else if (rows.getInt(3) == LoadedTable.FORMAT) {
          tables.add(LoadedTable.fromBytes(name, rows.getString(2), rows.getBytes(4)).toTable());
        }
      }
    } catch (IOException e) {
      throw new SQLException("the list of loaded tables is damaged", e);
    } catch (SQLException e) {
      if (!NO_SUCH_TABLE.equals(e.getSQLState())) {
        throw e;
      }
    }
    return tables;
  }

  private boolean isShown(String table) {
    Set<String> names = shown;
    return names == null || names.contains(table);
  }

  @Override
  public void keepOnly(Set<String> names) {
    shown = Set.copyOf(names);
  }

  @Override
  public void replace(Connection connection, List<Upload> uploads)
      throws SQLException, IOException {
    database.writing().lock();
    try {
      littered = true;
      connection.setAutoCommit(false);
      if (!physicalTables(connection).contains("LOADS")) {
        Sql.execute(
            connection,
            "CREATE TABLE loads (name VARCHAR(1024), physical VARCHAR(128), format INTEGER,"
                + " description BLOB)");
      }
      List<LoadedTable> loaded = new ArrayList<>();
      for (Upload upload : uploads) {
        String physical = "T" + UUID.randomUUID().toString().replace("-", "");
        loaded.add(new DerbyLoad(upload).run(connection, physical.toUpperCase(Locale.ROOT)));
      }
      for (LoadedTable table : loaded) {
        publish(connection, table);
      }
      connection.commit();
    } finally {
      database.writing().unlock();
      connection.rollback();
    }
  }

  private static void publish(Connection connection, LoadedTable table)
      throws SQLException, IOException {
    for (String sql :
        List.of(
            "UPDATE loads SET physical = ?, format = ?, description = ? WHERE name = ?",
            "INSERT INTO loads (physical, format, description, name) VALUES (?, ?, ?, ?)")) {
      try (PreparedStatement statement = connection.prepareStatement(sql)) {
        statement.setString(1, table.physical());
        statement.setInt(2, LoadedTable.FORMAT);
        statement.setBytes(3, table.toBytes());
        statement.setString(4, table.name());
        if (statement.executeUpdate() > 0) {
          return;
        }
      }
    }
  }

  private static Set<String> physicalTables(Connection connection) throws SQLException {
    Set<String> tables = new TreeSet<>();
    try (PreparedStatement statement =
            connection.prepareStatement(
                "SELECT tablename FROM sys.systables WHERE tabletype = 'T'");
        ResultSet rows = statement.executeQuery()) {
      while (rows.next()) {
        tables.add(rows.getString(1));
      }
    }
    return tables;
  }

  /** Another holder is a source with other settings, which may still read the earlier tables. */
  @Override
  public boolean needsSweeping() {
    return littered && database.hasOneHolder();
  }

  @Override
  public void sweep(Connection connection) throws SQLException {
    database.writing().lock();
    try {
      if (!needsSweeping()) {
        return;
      }
      littered = false;
      Set<String> unused = physicalTables(connection);
      if (unused.remove("LOADS")) {
        unused.removeAll(forgetHidden(connection));
      }
      for (String table : unused) {
        Sql.execute(connection, "DROP TABLE " + Sql.quote(table));
      }
    } finally {
      database.writing().unlock();
    }
  }

  /** Takes the tables without a file off the list, and returns Derby's names for the others. */
  private Set<String> forgetHidden(Connection connection) throws SQLException {
    Set<String> kept = new HashSet<>();
    try (PreparedStatement statement =
            connection.prepareStatement(
                "SELECT name, physical FROM loads FOR UPDATE",
                ResultSet.TYPE_FORWARD_ONLY,
                ResultSet.CONCUR_UPDATABLE);
        ResultSet rows = statement.executeQuery()) {
      while (rows.next()) {
        if (isShown(rows.getString(1))) {
          kept.add(rows.getString(2));
        } else {
          rows.deleteRow();
        }
      }
    }
    return kept;
  }
}
