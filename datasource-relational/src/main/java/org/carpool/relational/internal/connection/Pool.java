package org.carpool.relational.internal.connection;

import com.zaxxer.hikari.HikariConfig;
import com.zaxxer.hikari.HikariDataSource;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.SQLTransientConnectionException;
import java.time.Duration;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * A source's connections. When the database goes, the whole Hikari pool is given up, and the next
 * user connects directly. So an outage is reported at once, and so is its end, where Hikari would
 * wait out its time limit and then back off.
 */
public final class Pool {
  /** While the database is down, it is asked no more often than this. */
  private static final long RETRY_NANOS = Duration.ofMillis(50).toNanos();

  /** Hikari's shortest wait, after which a borrower looks whether connecting has failed. */
  private static final int WAIT_STEP_MILLIS = 250;

  private static final int MAX_WAIT_STEPS = 60;

  /** Something to do with a connection. */
  public interface Work<T> {
    T apply(Connection connection) throws SQLException;
  }

  private record Generation(HikariDataSource hikari, Feed feed, long changes) {}

  private final HikariConfig settings = new HikariConfig();
  private final Connector connector;

  /** How often the connector has said that it is outdated, which it says only once each time. */
  private final AtomicLong changes;

  private final AtomicReference<@Nullable Generation> current = new AtomicReference<>();
  private final Queue<Generation> retired = new ConcurrentLinkedQueue<>();
  private @Nullable SQLException failure;
  private long failedAt;
  private boolean closed;

  public Pool(String source, Connector connector, int size) {
    this(source, connector, size, new AtomicLong());
  }

  /** A pool with connections of its own, which is renewed whenever this one is outdated. */
  public Pool sibling(String name, int size) {
    return new Pool(name, connector, size, changes);
  }

  private Pool(String source, Connector connector, int size, AtomicLong changes) {
    this.changes = changes;
    this.connector = connector;
    settings.setPoolName("carpool-relational-" + source);
    settings.setMaximumPoolSize(size);
    settings.setMinimumIdle(1);
    settings.setInitializationFailTimeout(-1);
    settings.setConnectionTimeout(WAIT_STEP_MILLIS);
    settings.setValidationTimeout(2000);
  }

  public <T> T use(Work<T> work) throws SQLException {
    Generation generation = null;
    try {
      generation = generation();
      return use(generation, work);
    } catch (SQLException e) {
      if (generation != null && connector.diagnose(e).isOfTheConnection()) {
        retire(generation);
      }
      throw e;
    } catch (LinkageError e) {
      throw new SQLException("its driver was replaced, or is incomplete: " + e, "08003", e);
    } finally {
      connector.leaveThread();
    }
  }

  private <T> T use(Generation generation, Work<T> work) throws SQLException {
    try (Connection connection = borrow(generation)) {
      Connection real = connection.unwrap(Connection.class);
      try {
        return work.apply(connection);
      } finally {
        // Hikari does not notice a connection that was cut on purpose.
        if (real.isClosed()) {
          generation.hikari.evictConnection(connection);
        }
      }
    }
  }

  private Generation generation() throws SQLException {
    Generation generation = current.get();
    if (connector.isOutdated()) {
      changes.incrementAndGet();
    }
    if (generation != null && generation.changes != changes.get()) {
      retire(generation);
      generation = null;
    }
    return generation != null ? generation : reconnect(System.nanoTime());
  }

  private synchronized Generation reconnect(long askedAt) throws SQLException {
    Generation generation = current.get();
    if (closed) {
      throw new SQLException("the source is closed");
    } else if (generation != null) {
      return generation;
    } else if (failure != null && askedAt - failedAt < RETRY_NANOS) {
      throw new SQLException(failure.getMessage(), failure.getSQLState());
    }
    long seen = changes.get();
    Feed feed;
    try {
      feed = new Feed(connector, connector.connect());
    } catch (SQLException e) {
      failure = e;
      failedAt = System.nanoTime();
      throw e;
    }
    failure = null;
    HikariConfig config = new HikariConfig();
    settings.copyStateTo(config);
    config.setDataSource(feed);
    generation = new Generation(new HikariDataSource(config), feed, seen);
    current.set(generation);
    return generation;
  }

  private Connection borrow(Generation generation) throws SQLException {
    for (int step = 1; ; step++) {
      try {
        return generation.hikari.getConnection();
      } catch (SQLTransientConnectionException e) {
        // A database that only refuses one more connection is still served by those in use.
        SQLException refusal = generation.feed.failure();
        if (refusal != null && !isBusy(generation)) {
          throw new SQLException(refusal.getMessage(), "08001");
        } else if (step == MAX_WAIT_STEPS) {
          throw new SQLException("no connection became free in time", e);
        }
      } catch (SQLException e) {
        throw generation.hikari.isClosed()
            ? new SQLException("its pool was closed", "08003", e)
            : e;
      }
    }
  }

  private static boolean isBusy(Generation generation) {
    return generation.hikari.getHikariPoolMXBean().getActiveConnections() > 0;
  }

  private void retire(Generation generation) {
    if (current.compareAndSet(generation, null)) {
      generation.hikari.getHikariConfigMXBean().setMinimumIdle(0);
      retired.add(generation);
    }
  }

  /** Closes the pools that were given up, once their last call has finished. */
  public void tidy() {
    for (Generation generation : List.copyOf(retired)) {
      if (!isBusy(generation) && retired.remove(generation)) {
        close(generation);
      }
    }
  }

  private static void close(Generation generation) {
    generation.hikari.close();
    generation.feed.discardFirst();
  }

  public synchronized void close() {
    closed = true;
    Generation generation = current.get();
    if (generation != null) {
      retire(generation);
    }
    for (Generation old = retired.poll(); old != null; old = retired.poll()) {
      close(old);
    }
  }
}
