package org.carpool.core.schedule;

import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * Advances the cohorts that name one set of sources. Binding a call asks its source, which may
 * hang, and so must hold up only requests that need it. One thread usually does; more join when a
 * cohort is divided, or when one keeps a thread to itself.
 *
 * <p>A meeting is a route for the first step of requests that start together, whatever they name.
 */
final class Route {
  private static final int MAX_THREADS = 16;
  private static final int CORES = Runtime.getRuntime().availableProcessors();
  private static final long PATIENCE_NANOS = 5_000_000;
  private static final long CHANCE_PATIENCE_NANOS = 20_000_000;

  private final Scheduler scheduler;
  private final boolean isMeeting;
  private final long patience;

  /** Requests that came one by one. Those that gather here make cohorts. */
  private final Queue<Ticket> arrivals = new ConcurrentLinkedQueue<>();

  private final Queue<Errand> waiting = new ConcurrentLinkedQueue<>();

  /** Cohorts with a wave ready. They leave together when no more are waiting, or soon. */
  private final Queue<Cohort> outgoing = new ConcurrentLinkedQueue<>();

  private final AtomicInteger threads = new AtomicInteger();

  /** How many of them may never come back, and do not count. */
  private volatile int writtenOff;

  /** When a thread last took something up. */
  private volatile long lastMove = System.nanoTime();

  private Route(Scheduler scheduler, boolean isMeeting, long patience) {
    this.patience = patience;
    this.scheduler = scheduler;
    this.isMeeting = isMeeting;
  }

  static Route ofSources(Scheduler scheduler) {
    return new Route(scheduler, false, PATIENCE_NANOS);
  }

  static Route ofMeeting(Scheduler scheduler, boolean byChance) {
    return new Route(scheduler, true, byChance ? CHANCE_PATIENCE_NANOS : Batch.MIN_PATIENCE_NANOS);
  }

  void arrive(Ticket ticket) {
    arrivals.add(ticket);
    addThread(1);
  }

  /** Adds cohorts, and a thread for them if a core may be free. */
  void add(List<Cohort> cohorts) {
    waiting.addAll(cohorts);
    addThread(CORES);
  }

  /** Adds a wave, and returns the work of draining the route unless another thread does that. */
  @Nullable Runnable add(Wave wave) {
    waiting.add(wave);
    return claim(wave.isLone() ? 1 : CORES) ? this::drain : null;
  }

  private boolean claim(int most) {
    for (int now = threads.get(); now < most + writtenOff; now = threads.get()) {
      if (threads.compareAndSet(now, now + 1)) {
        lastMove = System.nanoTime();
        return true;
      }
    }
    return false;
  }

  private void addThread(int most) {
    if (claim(most)) {
      scheduler.workers.execute(this::drain);
    }
  }

  /** If nothing has moved for a while, adds a thread; a meeting breaks up instead. */
  void relieve(long now) {
    if (now - lastMove <= patience || (!hasWork() && outgoing.isEmpty())) {
      return;
    }
    if (isMeeting) {
      scheduler.advance(takeAll(waiting).stream().map(Cohort.class::cast).toList());
    }
    addThread(MAX_THREADS);
  }

  private boolean hasWork() {
    return !waiting.isEmpty() || !arrivals.isEmpty();
  }

  boolean isIdle() {
    return threads.get() == 0 && !hasWork();
  }

  void writeOffIfStuck() {
    int now = threads.get();
    if (now >= MAX_THREADS) {
      writtenOff = now;
    }
  }

  private void drain() {
    do {
      try {
        advanceAll();
      } finally {
        int left = threads.decrementAndGet();
        if (left < writtenOff) {
          writtenOff = left;
        }
      }
    } while (hasWork() && claim(CORES));
    scheduler.send(takeAll(outgoing), true);
  }

  private void advanceAll() {
    long lastSent = System.nanoTime();
    while (hasWork()) {
      if (!arrivals.isEmpty()) {
        waiting.addAll(Cohort.form(scheduler, takeAll(arrivals)));
      }
      Errand errand = waiting.poll();
      if (errand != null) {
        outgoing.addAll(scheduler.muster(errand.run()));
      }
      long now = System.nanoTime();
      lastMove = now;
      if (!isMeeting && now - lastSent > PATIENCE_NANOS && hasWork()) {
        scheduler.send(takeAll(outgoing), false);
        lastSent = now;
      }
    }
  }

  private static <T> List<T> takeAll(Queue<T> queue) {
    List<T> taken = new ArrayList<>();
    for (T next = queue.poll(); next != null; next = queue.poll()) {
      taken.add(next);
    }
    return taken;
  }
}
