package org.carpool.relational.internal.catalog;

import java.sql.SQLException;
import java.time.Duration;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.carpool.relational.internal.connection.Background;
import org.carpool.relational.internal.connection.NextLook;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps statistics of the tables that requests have named, so that the others cost nothing. */
public final class Statistician {
  private static final Logger LOG = LoggerFactory.getLogger(Statistician.class);

  /** How long requests wait for a table's first statistics, before they go without. */
  private static final Duration PATIENCE = Duration.ofSeconds(2);

  private static final long RETRY_NANOS = Duration.ofSeconds(5).toNanos();
  private static final long RENEW_NANOS = Duration.ofSeconds(30).toNanos();

  private final Inquiries inquiries;
  private final Surveyor surveyor;
  private final Background background;
  private final Map<Table, NextLook.Look> firstGatherings = new ConcurrentHashMap<>();
  private final Map<Table, Long> gatherAgainAt = new ConcurrentHashMap<>();

  Statistician(Inquiries inquiries, Surveyor surveyor, Background background) {
    this.inquiries = inquiries;
    this.surveyor = surveyor;
    this.background = background;
  }

  /** Gathers a table's statistics, if it is named for the first time. */
  public void prepare(Table table) {
    if (table.statistics() == null && table.isStored()) {
      firstGatherings
          .computeIfAbsent(
              table,
              first -> new NextLook.Look(background.submitInTurn(() -> gather(first)), PATIENCE))
          .await();
    }
  }

  private void gather(Table table) {
    if (background.isStopped()) {
      return;
    }
    long start = System.nanoTime();
    long pause = RETRY_NANOS;
    try {
      table.setStatistics(inquiries.ask(connection -> surveyor.gather(connection, table)));
      pause = RENEW_NANOS;
    } catch (SQLException e) {
      LOG.debug("No statistics for {}: SQLSTATE {}", table.name(), e.getSQLState());
    } finally {
      gatherAgainAt.put(table, Inquiries.nextTurn(start, pause));
    }
  }

  /** Renews the statistics that are due. */
  public void renew() {
    gatherAgainAt.forEach(
        (table, due) -> {
          if (System.nanoTime() - due >= 0) {
            gather(table);
          }
        });
  }

  void keepOnly(Set<Table> present) {
    firstGatherings.keySet().retainAll(present);
    gatherAgainAt.keySet().retainAll(present);
  }
}
