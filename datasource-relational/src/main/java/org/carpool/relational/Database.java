package org.carpool.relational;

import java.sql.BatchUpdateException;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import org.carpool.api.CarpoolException;
import org.carpool.api.ErrorCode;
import org.carpool.api.Values;
import org.carpool.api.source.Call;
import org.carpool.api.source.SourceConfig;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs a source's statements, tries again where that is safe, and words what goes wrong. */
final class Database {
  private static final Logger LOG = LoggerFactory.getLogger(Database.class);

  /** The SQLSTATEs of a value that its column's type does not take, or cannot be compared with. */
  private static final Set<String> REFUSED_VALUE =
      Set.of(
          "0A000", "22001", "22003", "22007", "22008", "22018", "22021", "22P02", "22P05", "42818",
          "42883");

  private static final int MAX_ATTEMPTS = 3;

  /** Answers calls from a table. */
  interface Reading {
    void run(Connection connection, Fetch fetch, Table table) throws SQLException;
  }

  private final Connector connector;
  private final Dialect dialect;
  private final Background background;
  private final Pool pool;
  private final Catalogue catalogue;

  Database(SourceConfig config, Connector connector, Dialect dialect) {
    this.connector = connector;
    this.dialect = dialect;
    // The catalogue and the statistics each have a connection to spare.
    pool = new Pool(config.name(), connector, config.maxConcurrentCalls() + 2, dialect.setUp());
    background = new Background(config.name());
    catalogue = new Catalogue(pool, dialect, background);
  }

  Dialect dialect() {
    return dialect;
  }

  Catalogue catalogue() {
    return catalogue;
  }

  Background background() {
    return background;
  }

  /** A connection outside the pool, for a load. */
  Connection connect() throws SQLException {
    return connector.connect();
  }

  /** Starts to watch the catalogue. */
  void watch() {
    background.every(
        500,
        () -> {
          catalogue.watch();
          pool.tidy();
        });
    background.every(1000, catalogue::renewStatistics);
  }

  <T> T use(Pool.Work<T> work) {
    try {
      return pool.use(work);
    } catch (SQLException e) {
      throw explain(e);
    }
  }

  /**
   * Reads for calls on one table. Before the first row has gone out, a connection that turns out to
   * be dead, or a table that was just replaced by its like, costs only another attempt.
   */
  void read(List<Call> calls, Reading reading) {
    String name = calls.get(0).arguments().text(0);
    Fetch fetch = new Fetch(calls, background);
    for (int attempt = 1; ; attempt++) {
      Table table = catalogue.get(name);
      try {
        pool.use(
            connection -> {
              try {
                reading.run(connection, fetch, table);
                return table;
              } finally {
                fetch.finish();
              }
            });
        return;
      } catch (SQLException e) {
        boolean mayRetry = attempt < MAX_ATTEMPTS && !fetch.hasEmitted() && !fetch.isAbandoned();
        if (!mayRetry || !(isStaleConnection(e) || wasReplaced(e, table))) {
          throw calls.get(0).arguments().size() > 1 && REFUSED_VALUE.contains(state(e))
              ? CarpoolException.badArgument("the database refuses the comparison: " + message(e))
              : explain(e);
        }
      }
    }
  }

  private static boolean isStaleConnection(SQLException e) {
    return Pool.isLost(e) && !state(e).equals("08001");
  }

  /** Whether the table is now another, for which the same calls are still right. */
  private boolean wasReplaced(SQLException e, Table table) {
    if (!state(e).matches("42.*|0A.*|XSAI2|XCL.*|2200[78]|22P02")) {
      return false;
    }
    try {
      catalogue.refresh();
    } catch (SQLException refreshing) {
      throw explain(refreshing);
    }
    Table now = catalogue.get(table.name());
    if (!now.canStandFor(table)) {
      throw changed(table);
    }
    return !now.equals(table) || String.valueOf(e.getMessage()).contains("cached plan");
  }

  static CarpoolException changed(Table table) {
    return new CarpoolException(
        ErrorCode.SOURCE_FAILED,
        "the columns of " + Values.print(table.name()) + " have just changed. Ask again");
  }

  private static String state(SQLException e) {
    return String.valueOf(e.getSQLState());
  }

  /** The first line, since the rest points into a statement that users never see. */
  String message(SQLException e) {
    SQLException reason =
        e instanceof BatchUpdateException && e.getNextException() != null
            ? e.getNextException()
            : e;
    String text = connector.scrub(String.valueOf(reason.getMessage()));
    return text.lines().findFirst().orElse("").replaceFirst("^(ERROR|FATAL): ", "");
  }

  /** The error for users. It has no cause, since a driver's exception may hold a password. */
  CarpoolException explain(SQLException e) {
    LOG.debug("SQLSTATE {}: {}", state(e), connector.scrub(String.valueOf(e.getMessage())));
    if (Pool.isOversized(e)) {
      return new CarpoolException(
          ErrorCode.TOO_LARGE, "the rows do not fit in memory. Ask for fewer rows or fields");
    }
    String what = Pool.isLost(e) ? "cannot reach the database: " : "the database failed: ";
    return new CarpoolException(ErrorCode.SOURCE_FAILED, what + message(e));
  }

  void close() throws InterruptedException {
    try {
      background.stop();
      // A load notices within one batch of rows. What hangs on the network ends with the pool.
      background.awaitStop(Duration.ofSeconds(dialect.isShared() ? 1 : 60));
    } finally {
      pool.close();
      connector.close();
      DerbyEngine.forgetThread();
    }
    background.awaitStop(Duration.ofSeconds(5));
  }
}
