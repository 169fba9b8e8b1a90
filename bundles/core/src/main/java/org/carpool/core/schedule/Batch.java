package org.carpool.core.schedule;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * Keeps requests that were submitted together in step, so that the calls of each wave meet in one
 * sharing step. Reads wait for stragglers only so long. Effects wait for every read that does not
 * depend on an effect, so that none of those sees them.
 */
final class Batch {
  static final long MIN_PATIENCE_NANOS = 250_000_000;

  /** Where a ticket is, as its batch sees it. */
  enum Standing {
    OUTSIDE,
    /** It may still bring a wave that others should wait for. */
    AWAY,
    NOT_AWAITED
  }

  private final boolean hasEffects;
  private final long started = System.nanoTime();

  /** Starts the next chunk of its submission, once this one is over or takes long. */
  private final AtomicReference<@Nullable Runnable> sequel;

  @GuardedBy("this")
  private List<Cohort> reading = new ArrayList<>();

  @GuardedBy("this")
  private List<Cohort> writing = new ArrayList<>();

  @GuardedBy("this")
  private long waitingSince;

  @GuardedBy("this")
  private int away;

  @GuardedBy("this")
  private int unended;

  Batch(List<Ticket> tickets, boolean hasEffects, @Nullable Runnable sequel) {
    this.hasEffects = hasEffects;
    this.sequel = new AtomicReference<>(sequel);
    synchronized (this) {
      for (Ticket ticket : tickets) {
        ticket.batch = this;
        if (!ticket.isDone()) {
          unended++;
          ticket.standing = Standing.AWAY;
        }
      }
      away = unended;
    }
  }

  @GuardedBy("this")
  private void move(Ticket ticket, Standing standing) {
    if (ticket.standing != Standing.OUTSIDE) {
      away += (standing == Standing.AWAY ? 1 : 0) - (ticket.standing == Standing.AWAY ? 1 : 0);
      unended -= standing == Standing.OUTSIDE ? 1 : 0;
      ticket.standing = standing;
    }
  }

  /** Expects a cohort back, unless this is its last wave. */
  synchronized void depart(Cohort cohort) {
    if (hasEffects || cohort.evaluation().mayAskAgain()) {
      for (Ticket ticket : cohort.tickets) {
        move(ticket, Standing.AWAY);
      }
    }
  }

  /**
   * Takes a cohort whose next wave is ready, and returns those that go on now.
   *
   * @param hurry whether memory is too tight for reads to wait with their rows
   */
  synchronized List<Cohort> arrive(Cohort cohort, boolean hurry) {
    if (cohort.evaluation().isWriting()) {
      writing.add(cohort);
    } else {
      waitingSince = reading.isEmpty() ? System.nanoTime() : waitingSince;
      reading.add(cohort);
    }
    for (Ticket ticket : cohort.tickets) {
      move(ticket, Standing.NOT_AWAITED);
    }
    return away == 0 || hurry ? release() : List.of();
  }

  /** Takes tickets that have ended, and returns the cohorts that go on now. */
  synchronized List<Cohort> leave(List<Ticket> ended) {
    for (Ticket ticket : ended) {
      move(ticket, Standing.OUTSIDE);
    }
    if (unended == 0) {
      startSequel();
    }
    return away == 0 ? release() : List.of();
  }

  /** The reads that have waited longer than it took them to get here. */
  synchronized List<Cohort> overdue(long now) {
    if (now - started > MIN_PATIENCE_NANOS) {
      startSequel();
    }
    boolean late =
        !reading.isEmpty()
            && now - waitingSince > Math.max(MIN_PATIENCE_NANOS, waitingSince - started);
    return late ? release() : List.of();
  }

  private void startSequel() {
    Runnable next = sequel.getAndSet(null);
    if (next != null) {
      next.run();
    }
  }

  /** Writers count as away only once their turn has come: one may be waiting for another here. */
  @GuardedBy("this")
  private List<Cohort> release() {
    List<Cohort> released = reading;
    reading = new ArrayList<>();
    released.forEach(this::depart);
    if (away == 0) {
      released.addAll(writing);
      writing = new ArrayList<>();
    }
    return released;
  }

  synchronized boolean isOver() {
    return unended == 0 && sequel.get() == null;
  }
}
