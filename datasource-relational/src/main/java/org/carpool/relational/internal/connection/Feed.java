package org.carpool.relational.internal.connection;

import java.io.PrintWriter;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.SQLFeatureNotSupportedException;
import java.util.concurrent.atomic.AtomicReference;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Gives Hikari its connections, starting with the one that showed the database to be up. */
final class Feed implements DataSource {
  private static final Logger LOG = LoggerFactory.getLogger(Feed.class);

  private final Connector connector;
  private final AtomicReference<@Nullable Connection> first;
  private volatile @Nullable SQLException failure;

  Feed(Connector connector, Connection first) {
    this.connector = connector;
    this.first = new AtomicReference<>(first);
  }

  /** Why the latest attempt to connect failed, if it did. */
  @Nullable SQLException failure() {
    return failure;
  }

  /** Closes the first connection, if the pool never took it. */
  void discardFirst() {
    try (Connection unused = first.getAndSet(null)) {
      LOG.trace("Discarding {}", unused);
    } catch (SQLException e) {
      LOG.debug("A connection could not be closed: SQLSTATE {}", e.getSQLState());
    }
  }

  @Override
  public Connection getConnection() throws SQLException {
    try {
      Connection waiting = first.getAndSet(null);
      Connection connection = waiting != null ? waiting : connector.connect();
      failure = null;
      return connection;
    } catch (SQLException e) {
      failure = e;
      throw e;
    }
  }

  @Override
  public Connection getConnection(String user, String password) throws SQLException {
    return getConnection();
  }

  /** Hikari waits this long for its connecting thread when it closes. */
  @Override
  public int getLoginTimeout() {
    return 1;
  }

  @Override
  public void setLoginTimeout(int seconds) {}

  @Override
  public @Nullable PrintWriter getLogWriter() {
    return null;
  }

  @Override
  public void setLogWriter(PrintWriter writer) {}

  @Override
  public java.util.logging.Logger getParentLogger() throws SQLFeatureNotSupportedException {
    throw new SQLFeatureNotSupportedException();
  }

  @Override
  public <T> T unwrap(Class<T> type) throws SQLException {
    throw new SQLFeatureNotSupportedException();
  }

  @Override
  public boolean isWrapperFor(Class<?> type) {
    return false;
  }
}
