package org.carpool.relational;

import java.sql.Connection;
import java.sql.SQLException;
import java.sql.SQLFeatureNotSupportedException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import org.carpool.api.CarpoolException;
import org.carpool.api.Values;
import org.carpool.relational.NextLook.Look;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The tables that requests can name. Planning reads a snapshot; the database is asked in the
 * background, and at once when a name is not found.
 */
final class Catalogue {
  private static final Logger LOG = LoggerFactory.getLogger(Catalogue.class);

  /** How long a request waits for a fresh look, before it makes do with what is known. */
  private static final Duration PATIENCE = Duration.ofMillis(500);

  /** A misspelt name causes one look in this time, after a burst of {@link #BURST}. */
  private static final long MISS_NANOS = Duration.ofMillis(200).toNanos();

  private static final int BURST = 3;
  private static final int MAX_MISSES = 1000;
  private static final long POLL_NANOS = Duration.ofSeconds(2).toNanos();
  private static final long STATISTICS_NANOS = Duration.ofSeconds(30).toNanos();

  /** Watching takes at most one part in this many of a connection's time. */
  private static final int REST_FACTOR = 100;

  private static final int NETWORK_TIMEOUT_MILLIS = 30_000;

  private final Pool pool;
  private final Dialect dialect;
  private final Background background;
  private final Object refreshing = new Object();
  private final Map<Table, Look> firstGatherings = new ConcurrentHashMap<>();
  private final Map<Table, Long> gatherAgainAt = new ConcurrentHashMap<>();
  private final Map<String, String> refusals =
      new ConcurrentSkipListMap<>(String.CASE_INSENSITIVE_ORDER);
  private volatile NameIndex<Table> tables = new NameIndex<>(List.of(), Table::name);
  private volatile double networkMillis = Double.MAX_VALUE;
  private volatile long refreshAgainAt;
  private long refreshedFrom = System.nanoTime();
  private final NextLook lookAfterMiss;
  private final Map<String, Long> missesPaidUntil = new HashMap<>();

  Catalogue(Pool pool, Dialect dialect, Background background) {
    this.pool = pool;
    this.dialect = dialect;
    this.background = background;
    this.lookAfterMiss = new NextLook(background, PATIENCE, this::refreshQuietly);
  }

  Collection<Table> all() {
    return tables.all();
  }

  /** A table in the snapshot. */
  @Nullable Table find(String name) {
    return tables.find(name);
  }

  /** A table in the snapshot, or an error that suggests one. */
  Table get(String name) {
    String refusal = tables.find(name) == null ? refusals.get(name) : null;
    if (refusal != null) {
      throw CarpoolException.badArgument(
          "the table " + Values.print(name) + " could not be loaded: " + refusal);
    }
    return tables.get(name, "table");
  }

  /** By table name, why its file was refused. The loader keeps it up to date. */
  Map<String, String> refusals() {
    return refusals;
  }

  /** What one round trip costs, apart from the statement. */
  double networkMillis() {
    return networkMillis;
  }

  /** Asks the database again because a name was not found, and waits briefly for its answer. */
  void lookAgain(String missed) {
    if (dialect.isShared() && mayLookFor(missed)) {
      lookAfterMiss.await();
    }
  }

  private synchronized boolean mayLookFor(String missed) {
    long now = System.nanoTime();
    long owed = Math.max(0, missesPaidUntil.getOrDefault(missed, now) - now);
    if (owed > (BURST - 1) * MISS_NANOS) {
      return false;
    }
    if (missesPaidUntil.size() == MAX_MISSES) {
      missesPaidUntil.clear();
    }
    missesPaidUntil.put(missed, now + owed + MISS_NANOS);
    return true;
  }

  /**
   * Gathers a table's statistics when it is first named, so that a large catalogue costs little.
   */
  void prepare(Table table) {
    if (table.statistics() == null && table.isStored()) {
      firstGatherings
          .computeIfAbsent(
              table, first -> new Look(background.submit(() -> gather(first)), PATIENCE))
          .await();
    }
  }

  private void gather(Table table) {
    long start = System.nanoTime();
    long pause = POLL_NANOS;
    try {
      table.setStatistics(patiently(connection -> dialect.gather(connection, table)));
      pause = STATISTICS_NANOS;
    } catch (SQLException e) {
      LOG.debug("No statistics for {}: SQLSTATE {}", table.name(), e.getSQLState());
    } finally {
      gatherAgainAt.put(table, next(start, pause));
    }
  }

  private static long next(long start, long pause) {
    long now = System.nanoTime();
    return now + Math.max(pause, Math.min(REST_FACTOR * (now - start), REST_FACTOR * pause));
  }

  private <T> T patiently(Pool.Work<T> work) throws SQLException {
    return pool.use(
        connection -> {
          // Hikari would take a driver's "not supported" for a broken connection.
          Connection raw = connection.unwrap(Connection.class);
          int usual;
          try {
            usual = raw.getNetworkTimeout();
            raw.setNetworkTimeout(Runnable::run, NETWORK_TIMEOUT_MILLIS);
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

  /** Makes the snapshot at least as new as this call. Unchanged tables stay the same objects. */
  void refresh() throws SQLException {
    long asked = System.nanoTime();
    synchronized (refreshing) {
      if (refreshedFrom - asked > 0) {
        return;
      }
      long start = System.nanoTime();
      List<Table> described = new ArrayList<>(patiently(this::describe));
      described.replaceAll(
          table -> {
            Table known = tables.find(table.name());
            return known != null && known.name().equals(table.name()) && known.isLike(table)
                ? known
                : table;
          });
      // The first look also pays for connecting and for loading classes.
      refreshAgainAt = next(tables.all().isEmpty() ? System.nanoTime() : start, POLL_NANOS);
      refreshedFrom = start;
      tables = new NameIndex<>(described, Table::name);
      Set<Table> present = Set.copyOf(described);
      firstGatherings.keySet().retainAll(present);
      gatherAgainAt.keySet().retainAll(present);
    }
  }

  private List<Table> describe(Connection connection) throws SQLException {
    List<Table> described = dialect.describe(connection);
    long start = System.nanoTime();
    if (dialect.isShared() && connection.isValid(NETWORK_TIMEOUT_MILLIS / 1000)) {
      // Noise only ever adds time, so the estimate falls at once and rises slowly.
      networkMillis = Math.min(networkMillis * 1.2, (System.nanoTime() - start) / 1e6);
    } else {
      networkMillis = 0;
    }
    return described;
  }

  private void refreshQuietly() {
    try {
      refresh();
    } catch (SQLException e) {
      LOG.debug("The catalogue cannot be read: SQLSTATE {}", e.getSQLState());
    }
  }

  /** Looks for new and altered tables, if that is due. */
  void watch() {
    if (dialect.isShared() && System.nanoTime() - refreshAgainAt >= 0) {
      refreshQuietly();
    }
  }

  /** Renews the statistics that are due. */
  void renewStatistics() {
    gatherAgainAt.forEach(
        (table, due) -> {
          if (System.nanoTime() - due >= 0 && !background.isStopped()) {
            gather(table);
          }
        });
  }
}
