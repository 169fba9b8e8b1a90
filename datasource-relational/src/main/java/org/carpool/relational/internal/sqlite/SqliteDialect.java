package org.carpool.relational.internal.sqlite;

import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.carpool.relational.internal.catalog.Agreement;
import org.carpool.relational.internal.catalog.Edition;
import org.carpool.relational.internal.catalog.Statistics;
import org.carpool.relational.internal.catalog.Table;
import org.carpool.relational.internal.statement.Dialect;
import org.carpool.relational.internal.statement.Prices;
import org.carpool.relational.internal.statement.Sampling;
import org.carpool.relational.internal.statement.Sql;
import org.jspecify.annotations.Nullable;

/** SQLite. Names go in backquotes, since it takes a double-quoted one that is unknown for text. */
final class SqliteDialect extends Dialect {
  private static final Prices PRICES = new Prices(15, 2, 0.6, 0.06, 0.3, 0.15);

  private static final String TABLES =
      """
      SELECT l.name, l.type = 'table', l.type = 'table' AND s.sql NOT LIKE '%collate%'
      FROM pragma_table_list l JOIN sqlite_master s ON s.name = l.name AND s.type IN ('table', 'view')
      WHERE l.schema = 'main' AND l.type <> 'shadow' AND l.name NOT LIKE 'sqlite\\_%' ESCAPE '\\' AND l.name LIKE ?
      ORDER BY l.name""";

  private static final String COLUMNS =
      "SELECT name, type FROM pragma_table_xinfo(?) WHERE hidden <> 1 ORDER BY cid";

  /** A key of the type INTEGER alone is the row's own number, and has no index of its own. */
  private static final String INDEXES =
      """
      SELECT i.name, l.name FROM pragma_index_list(?1) l, pragma_index_info(l.name) i
      WHERE i.seqno = 0 AND i.name IS NOT NULL AND NOT l.partial
      UNION ALL SELECT name, 'rowid' FROM pragma_table_info(?1) WHERE pk = 1""";

  /** The code for a statement that makes no sense, such as one on a view whose table has gone. */
  private static final int ERROR = 1;

  private final Supplier<@Nullable Object> file;

  /** Takes what tells the database's present file from an earlier one. */
  SqliteDialect(Supplier<@Nullable Object> file) {
    this.file = file;
  }

  @Override
  public Prices prices() {
    return PRICES;
  }

  @Override
  protected boolean isInProcess() {
    return true;
  }

  @Override
  public List<Table> describe(Connection connection, @Nullable Table only) throws SQLException {
    // Text is compared byte by byte, which in UTF-16 is not the order of code points.
    Agreement uncollated =
        Sql.text(connection, "PRAGMA encoding").equals("UTF-8")
            ? Agreement.ORDER
            : Agreement.EQUALITY;
    Table.Listing listing = new Table.Listing();
    Sql.query(
        connection,
        TABLES,
        List.of(only == null ? "%" : only.name()),
        table -> {
          String name = table.getString(1);
          Table.Heading heading =
              new Table.Heading("main", name, Sql.backquote(name), "", table.getBoolean(2));
          addColumns(
              connection,
              listing,
              heading,
              table.getBoolean(3) ? uncollated : Agreement.LOOSE_EQUALITY);
        });
    return listing.tables();
  }

  private static void addColumns(
      Connection connection, Table.Listing listing, Table.Heading table, Agreement text)
      throws SQLException {
    try {
      Sql.query(
          connection,
          COLUMNS,
          List.of(table.name()),
          column ->
              listing.add(
                  table,
                  column.getString(1),
                  Sql.backquote(column.getString(1)),
                  SqliteTypes.of(column.getString(2), text, table.stored())));
    } catch (SQLException e) {
      if (e.getErrorCode() != ERROR) {
        throw e;
      }
    }
  }

  /**
   * Names are blind to case, so none has a rival. A file that takes another's place may have the
   * same version, so the file counts too.
   */
  @Override
  public Stamp stamp(Connection connection, Edition edition) throws SQLException {
    return new Stamp(Sql.text(connection, "PRAGMA schema_version") + "/" + file.get(), "");
  }

  @Override
  public Statistics gather(Connection connection, Table table) throws SQLException {
    Map<String, String> indexes = Sampling.indexes(connection, INDEXES, table);
    Sampling sampling = new Sampling(this, connection, table);
    return sampling.statistics(
        sampling.count(), share -> " WHERE (random() & 1048575) < " + share * 1_048_576, indexes);
  }
}
