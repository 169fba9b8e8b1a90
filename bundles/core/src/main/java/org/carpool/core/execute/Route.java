package org.carpool.core.execute;

import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * Advances the runs that name one set of sources. Binding a call asks its source, which may hang,
 * and so must hold up only requests that need it. One thread usually does; more join when the work
 * is heavy, or when one run keeps a thread to itself.
 */
final class Route {
  private static final int MAX_THREADS = 16;
  private static final int CORES = Runtime.getRuntime().availableProcessors();
  private static final int RUNS_PER_LOOK = 32;
  private static final int MAX_HELD_BACK = 1024;

  /** Lighter runs than this would spend more on contention than a second thread gains. */
  private static final long HEAVY_RUN_NANOS = 2_000;

  private final Scheduler scheduler;
  private final Queue<Run> waiting = new ConcurrentLinkedQueue<>();

  /** Lone runs with a wave ready. They leave together when no more are waiting. */
  private final Queue<Run> outgoing = new ConcurrentLinkedQueue<>();

  private final AtomicInteger threads = new AtomicInteger();

  /** What the watchdog last saw at the head of the queues. */
  private @Nullable Run lastSeen;

  Route(Scheduler scheduler) {
    this.scheduler = scheduler;
  }

  void add(List<Run> runs) {
    waiting.addAll(runs);
  }

  /**
   * Claims the route for the caller, who then has to {@link #drain} it; false if another has it.
   */
  boolean claim() {
    return threads.compareAndSet(0, 1);
  }

  /** Adds a thread if nothing has moved since the last tick. */
  void relieve() {
    Run head = waiting.isEmpty() ? outgoing.peek() : waiting.peek();
    if (head != null && head == lastSeen) {
      addThread(MAX_THREADS);
    }
    lastSeen = head;
  }

  boolean isStuck() {
    return threads.get() >= MAX_THREADS;
  }

  private void addThread(int most) {
    int now = threads.get();
    if (now < most && threads.compareAndSet(now, now + 1)) {
      scheduler.workers.execute(this::drain);
    }
  }

  void drain() {
    do {
      try {
        advanceAll();
      } finally {
        threads.decrementAndGet();
      }
    } while (!waiting.isEmpty() && claim());
    scheduler.send(takeOutgoing(), true);
  }

  private void advanceAll() {
    long since = System.nanoTime();
    int count = 0;
    boolean binding = false;
    for (Run run = waiting.poll(); run != null; run = waiting.poll()) {
      binding = !run.hasBegun();
      if (run.advance() && !scheduler.holdInBatch(run)) {
        outgoing.add(run);
      }
      if (++count % RUNS_PER_LOOK == 0) {
        long elapsed = System.nanoTime() - since;
        since += elapsed;
        scheduler.counters.planNanos.add(binding ? elapsed : 0);
        if (!binding && elapsed > RUNS_PER_LOOK * HEAVY_RUN_NANOS && !waiting.isEmpty()) {
          addThread(CORES);
        }
        if (count % MAX_HELD_BACK == 0) {
          scheduler.send(takeOutgoing(), false);
        }
      }
    }
    scheduler.counters.planNanos.add(binding ? System.nanoTime() - since : 0);
  }

  private List<Run> takeOutgoing() {
    List<Run> runs = new ArrayList<>();
    for (Run run = outgoing.poll(); run != null; run = outgoing.poll()) {
      runs.add(run);
    }
    return runs;
  }
}
