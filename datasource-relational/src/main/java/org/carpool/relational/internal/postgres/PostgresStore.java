package org.carpool.relational.internal.postgres;

import java.sql.Connection;
import java.sql.SQLException;
import java.util.function.Supplier;
import org.carpool.relational.internal.catalog.Surveyor;
import org.carpool.relational.internal.load.JdbcStore;
import org.carpool.relational.internal.statement.Sql;

/** Loads in one transaction, into the types whose every comparison the engine can reproduce. */
final class PostgresStore extends JdbcStore {
  /** The key of the advisory lock by which agents take turns to load. */
  private static final long LOAD_LOCK = 0x636172706f6f6cL;

  private final Supplier<Session> session;

  PostgresStore(Surveyor surveyor, Supplier<Session> session) {
    super(surveyor);
    this.session = session;
  }

  @Override
  protected void begin(Connection connection) throws SQLException {
    Sql.execute(
        connection, session.get().forTables() + "SELECT pg_advisory_xact_lock(" + LOAD_LOCK + ")");
  }

  @Override
  protected String definition(org.carpool.tabular.Column column) {
    return switch (column.type()) {
      case DECIMAL -> "numeric CHECK (" + Sql.quote(column.name()) + " <> 'NaN')";
      case ANY -> "text CHECK (" + Sql.quote(column.name()) + " IS NULL)";
      case TEXT -> "text COLLATE \"C\"";
      default -> super.definition(column);
    };
  }

  @Override
  protected void afterFilling(Connection connection, String table) throws SQLException {
    Sql.execute(connection, "ANALYZE " + table);
  }

  /** New readers queue behind a DROP that waits, so it must not wait long. */
  @Override
  protected void beforePublishing(Connection connection) throws SQLException {
    Sql.execute(connection, "SET LOCAL lock_timeout = '10s'");
  }
}
