package org.carpool.core.execute;

import java.util.ArrayList;
import java.util.List;
import java.util.PriorityQueue;

/** The queue of one source. All of it is guarded by the {@link Dispatcher}. */
final class Lane {
  final int maxConcurrent;

  /** The least time between two round trips; zero for no limit. */
  final long intervalNanos;

  /** Trips that wait for a free place. */
  final PriorityQueue<RoundTrip> planned = new PriorityQueue<>(RoundTrip.MOST_URGENT_FIRST);

  /**
   * Asks that are not planned yet. What gathers here while the source is busy is the next batch.
   */
  List<Ask> pending = new ArrayList<>();

  long bestPendingRank;

  /** The threads that work for the lane, each holding one place. */
  int workers;

  /** Whether one of them is on its way, and will find what is added meanwhile. */
  boolean workerComing;

  boolean wakeUpSet;
  long nextStart = System.nanoTime();

  /** Calls that hung on after they were cancelled, and no longer hold a place. */
  int writtenOff;

  Lane(int maxConcurrent, double maxPerSecond) {
    this.maxConcurrent = Math.max(1, maxConcurrent);
    this.intervalNanos = maxPerSecond > 0 ? (long) (1e9 / maxPerSecond) : 0;
  }

  void add(Ask ask) {
    long rank = ask.run.rank();
    bestPendingRank = pending.isEmpty() || rank - bestPendingRank < 0 ? rank : bestPendingRank;
    pending.add(ask);
  }

  List<Ask> takePending() {
    List<Ask> taken = pending;
    pending = new ArrayList<>();
    return taken;
  }

  boolean hasWork() {
    return !pending.isEmpty() || !planned.isEmpty();
  }

  /**
   * Asks are planned as late as possible, so that more of them meet; sooner only if more urgent.
   */
  boolean shouldPlan() {
    RoundTrip next = planned.peek();
    return !pending.isEmpty() && (next == null || bestPendingRank - next.rank < 0);
  }
}
