package org.carpool.relational.internal.derby;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.Comparator;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.stream.Stream;
import org.carpool.relational.internal.connection.Connector;
import org.carpool.relational.internal.connection.Trouble;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * An embedded database. A source and the one that replaces it are open together, so it counts its
 * holders, and shuts down when the last has gone.
 */
final class DerbyDatabase implements Connector {
  private static final Logger LOG = LoggerFactory.getLogger(DerbyDatabase.class);
  private static final Map<Path, DerbyDatabase> KNOWN = new ConcurrentHashMap<>();

  private final Path folder;
  private final Lock writing = new ReentrantLock();
  private int holders;
  private boolean running;

  private DerbyDatabase(Path folder) {
    this.folder = folder;
  }

  /** The database in a folder, held until {@link #close}. */
  static DerbyDatabase hold(Path folder) {
    DerbyDatabase database = KNOWN.computeIfAbsent(folder, DerbyDatabase::new);
    synchronized (database) {
      database.holders++;
    }
    return database;
  }

  synchronized boolean hasOneHolder() {
    return holders == 1;
  }

  /** Held by whoever creates or drops tables. */
  Lock writing() {
    return writing;
  }

  @Override
  public synchronized Connection connect() throws SQLException {
    boolean exists = running || Files.exists(folder.resolve("service.properties"));
    if (!exists) {
      deleteUnfinished();
    }
    Connection connection;
    try {
      connection = DerbyEngine.connect(folder, "create", !exists);
    } catch (SQLException e) {
      SQLException reason = Objects.requireNonNullElse(e.getNextException(), e);
      String message =
          "XSDB6".equals(reason.getSQLState())
              ? "another process is using " + folder
              : "%s. If it is damaged, delete %s".formatted(reason.getMessage(), folder);
      throw new SQLException(message, "08001", e);
    }
    running = true;
    // A table never changes once it is published, so readers need no row locks.
    connection.setTransactionIsolation(Connection.TRANSACTION_READ_UNCOMMITTED);
    return connection;
  }

  /** Derby writes service.properties last, and will not create a database over a killed attempt. */
  private void deleteUnfinished() throws SQLException {
    if (Files.exists(folder)) {
      try (Stream<Path> files = Files.walk(folder)) {
        for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
          Files.delete(file);
        }
      } catch (IOException e) {
        throw new SQLException("the unfinished database " + folder + " cannot be deleted", e);
      }
    }
  }

  @Override
  public synchronized void close() {
    if (--holders == 0 && running && DerbyEngine.driver() != null) {
      try (Connection unexpected = DerbyEngine.connect(folder, "shutdown", true)) {
        LOG.warn("{} did not shut down, but gave {}", folder, unexpected);
      } catch (SQLException e) {
        DerbyEngine.expect("08006", e);
      }
    }
    running &= holders > 0;
  }

  @Override
  public Trouble diagnose(SQLException e) {
    return Derby.diagnose(e);
  }

  @Override
  public void leaveThread() {
    DerbyEngine.forgetThread();
  }
}
