package org.carpool.relational.internal.catalog;

import java.sql.Connection;
import java.sql.SQLException;
import java.sql.SQLFeatureNotSupportedException;
import org.carpool.relational.internal.connection.Pool;

/** Runs the catalogue's own statements, so that a database that hangs does not hang it for ever. */
record Inquiries(Pool pool) {
  static final int TIMEOUT_SECONDS = 40;

  /** Watching takes at most one part in this many of a connection's time. */
  private static final int REST_FACTOR = 100;

  /** When to repeat work that began at some time and has just ended: after a pause, or later. */
  static long nextTurn(long start, long pause) {
    long now = System.nanoTime();
    return now + Math.max(pause, Math.min(REST_FACTOR * (now - start), REST_FACTOR * pause));
  }

  <T> T ask(Pool.Work<T> work) throws SQLException {
    return pool.use(
        connection -> {
          // Hikari would take a driver's "not supported" for a broken connection.
          Connection raw = connection.unwrap(Connection.class);
          int usual;
          try {
            usual = raw.getNetworkTimeout();
            raw.setNetworkTimeout(Runnable::run, 1000 * TIMEOUT_SECONDS);
          } catch (SQLFeatureNotSupportedException e) {
            return work.apply(connection);
          }
          try {
            return work.apply(connection);
          } finally {
            if (!raw.isClosed()) {
              raw.setNetworkTimeout(Runnable::run, usual);
            }
          }
        });
  }
}
