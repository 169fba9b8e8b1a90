package org.carpool.relational.internal.catalog;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentSkipListMap;
import org.carpool.api.CarpoolException;
import org.carpool.api.Values;
import org.carpool.relational.internal.connection.Background;
import org.carpool.relational.internal.connection.Pool;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The tables that requests can name. Planning reads a snapshot, which may be stale. That costs a
 * retry and never an answer: each read {@link #confirms} its table, and before a request is refused
 * for a name or a type the engine asks whether anything {@link #hasChangedSince} it arrived.
 */
public final class Catalogue {
  private static final Logger LOG = LoggerFactory.getLogger(Catalogue.class);
  private static final long POLL_NANOS = Duration.ofSeconds(2).toNanos();

  /** How long a request that is about to be refused waits for a fresh look. */
  private static final long PATIENCE_MILLIS = 10_000;

  /** The machine is busy as an agent starts, so one quick ping may take many tries. */
  private static final int FIRST_PINGS = 32;

  private static final long MAX_PINGING_NANOS = 250_000_000;
  private static final long MAX_REST_NANOS = Duration.ofSeconds(1).toNanos();

  private final Inquiries inquiries;
  private final Surveyor surveyor;
  private final Background background;
  private final Statistician statistician;

  /** Taken before the lock of this object. */
  private final Object refreshing = new Object();

  private final Map<String, String> refusals =
      new ConcurrentSkipListMap<>(String.CASE_INSENSITIVE_ORDER);

  // Written under the lock for refreshing.
  private volatile Snapshot snapshot = Snapshot.EMPTY;
  private volatile double networkMillis = Double.MAX_VALUE;
  private volatile long refreshedFrom = System.nanoTime();
  private volatile long changedAt = refreshedFrom;
  private volatile long refreshAgainAt;

  /**
   * Until when looks for refused requests wait, so that a flood of them takes a third of the time.
   */
  private volatile long restUntil = refreshedFrom;

  /** The look that has not begun yet. */
  @GuardedBy("this")
  private @Nullable CompletableFuture<Boolean> nextLook;

  /** The moment that it has to follow. */
  @GuardedBy("this")
  private long nextLookAfter;

  public Catalogue(Pool pool, Surveyor surveyor, Background background) {
    this.inquiries = new Inquiries(pool);
    this.surveyor = surveyor;
    this.background = background;
    this.statistician = new Statistician(inquiries, surveyor, background);
  }

  public Statistician statistician() {
    return statistician;
  }

  public List<Table> all() {
    return snapshot.tables();
  }

  /** A table in the snapshot. */
  public @Nullable Table find(String name) {
    Edition edition = snapshot.find(name);
    return edition == null ? null : edition.table();
  }

  /** The table that a request names, or an error that suggests one. */
  public Edition resolve(String name) {
    Edition edition = snapshot.find(name);
    if (edition == null) {
      String refusal = refusals.get(name);
      if (refusal != null) {
        throw CarpoolException.badArgument(
            "the table " + Values.print(name) + " could not be loaded: " + refusal);
      }
      edition = snapshot.get(name);
    }
    edition.askedAs(name);
    return edition;
  }

  /** By table name, why its file was refused. The loader keeps it up to date. */
  public Map<String, String> refusals() {
    return refusals;
  }

  /** What one round trip costs, apart from the statement. */
  public double networkMillis() {
    return networkMillis;
  }

  /**
   * Finds out, after a read, whether the table still is as it was described. If not, the snapshot
   * is renewed. The steps go from the cheapest, and each that passes spares the later ones.
   *
   * @param proof what the read itself has brought that differs after any change; null if nothing
   */
  public boolean confirms(
      Connection connection, Edition edition, Table table, @Nullable Object proof)
      throws SQLException {
    if (!surveyor.isShared() || (proof != null && table.isConfirmedBy(proof))) {
      return true;
    }
    Surveyor.Stamp stamp = stamp(connection, edition);
    if (stamp == null || !table.isConfirmedBy(stamp)) {
      boolean mayHaveRival =
          stamp == null ? !edition.rivals().isEmpty() : !stamp.rivals().isEmpty();
      if (mayHaveRival || surveyor.describe(connection, table).stream().noneMatch(table::isLike)) {
        refresh();
      }
      // A stamp speaks for the description only if it is the same before and after that.
      if (!edition.holds()
          || !edition.table().equals(table)
          || !Objects.equals(stamp, stamp(connection, edition))) {
        return false;
      } else if (stamp == null) {
        return true;
      }
      table.confirmBy(stamp);
    }
    if (proof != null) {
      table.confirmBy(proof);
    }
    return true;
  }

  /** Null if the database gives none, as for a table that has gone, or that may be read in part. */
  private Surveyor.@Nullable Stamp stamp(Connection connection, Edition edition) {
    try {
      return surveyor.stamp(connection, edition);
    } catch (SQLException e) {
      LOG.debug("No stamp for {}: SQLSTATE {}", edition.table().name(), e.getSQLState());
      return null;
    }
  }

  /** Whether the snapshot has changed since a moment, once it is at least as new as that. */
  public CompletableFuture<Boolean> hasChangedSince(long moment) {
    if (!surveyor.isShared() || refreshedFrom - moment > 0 || changedAt - moment > 0) {
      return CompletableFuture.completedFuture(changedAt - moment > 0);
    }
    return lookAfter(moment).thenApply(looked -> changedAt - moment > 0);
  }

  private synchronized CompletableFuture<Boolean> lookAfter(long moment) {
    nextLookAfter = nextLook == null || moment - nextLookAfter > 0 ? moment : nextLookAfter;
    if (nextLook == null) {
      CompletableFuture<Boolean> look = new CompletableFuture<>();
      background.after(Math.max(0, restUntil - System.nanoTime()) / 1_000_000, () -> look(look));
      background.after(PATIENCE_MILLIS, () -> look.complete(false));
      nextLook = look;
    }
    return nextLook;
  }

  /** Those who ask while an earlier look is under way share this one, so no more threads wait. */
  private void look(CompletableFuture<Boolean> look) {
    try {
      synchronized (refreshing) {
        long moment;
        synchronized (this) {
          moment = nextLookAfter;
          nextLook = null;
        }
        refreshQuietly(moment);
      }
    } finally {
      look.complete(true);
    }
  }

  /** Makes the snapshot at least as new as this call. */
  public void refresh() throws SQLException {
    refresh(System.nanoTime());
  }

  private void refresh(long asked) throws SQLException {
    synchronized (refreshing) {
      if (refreshedFrom - asked > 0) {
        return;
      }
      long start = System.nanoTime();
      Snapshot earlier = snapshot;
      snapshot = earlier.next(inquiries.ask(this::describe), surveyor);
      long end = System.nanoTime();
      if (!snapshot.equals(earlier)) {
        changedAt = end;
        earlier.giveWayTo(snapshot);
      }
      statistician.keepOnly(Set.copyOf(snapshot.tables()));
      // The first look also pays for connecting and for loading classes.
      long began = earlier.equals(Snapshot.EMPTY) ? end : start;
      refreshAgainAt = Inquiries.nextTurn(began, POLL_NANOS);
      restUntil = end + Math.min(2 * (end - began), MAX_REST_NANOS);
      refreshedFrom = start;
    }
  }

  private List<Table> describe(Connection connection) throws SQLException {
    List<Table> described = surveyor.describe(connection, null);
    int pings = snapshot.equals(Snapshot.EMPTY) ? FIRST_PINGS : 1;
    long began = System.nanoTime();
    for (int ping = 0; ping < pings; ping++) {
      long start = System.nanoTime();
      // The first ping is slow for other reasons than the network's, so it never stays alone.
      if (ping > 1 && start - began > MAX_PINGING_NANOS) {
        break;
      }
      boolean answered = surveyor.isShared() && connection.isValid(Inquiries.TIMEOUT_SECONDS);
      // Noise only ever adds time, so the estimate falls at once and rises slowly.
      networkMillis =
          answered ? Math.min(networkMillis * 1.2, (System.nanoTime() - start) / 1e6) : 0;
    }
    return described;
  }

  private void refreshQuietly(long asked) {
    try {
      refresh(asked);
    } catch (SQLException e) {
      LOG.debug("The catalogue cannot be read: SQLSTATE {}", e.getSQLState());
    }
  }

  /** Looks for new and altered tables, if that is due, so that few requests have to start again. */
  public void watch() {
    if (surveyor.isShared() && System.nanoTime() - refreshAgainAt >= 0) {
      refreshQuietly(System.nanoTime());
    }
  }
}
