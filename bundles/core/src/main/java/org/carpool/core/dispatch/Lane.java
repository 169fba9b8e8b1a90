package org.carpool.core.dispatch;

import java.util.ArrayList;
import java.util.List;
import java.util.PriorityQueue;
import org.carpool.core.merge.Plan;
import org.jspecify.annotations.Nullable;

/** The queue of one source. All of it is guarded by the {@link Dispatcher}. */
final class Lane {
  private static final int MIN_LEADER_ASKERS = 4;
  private static final long MAX_FOLLOWING_NANOS = 20_000_000;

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

  /**
   * A trip in flight whose rows many requests share. More calls of its function would likely read
   * the same rows again beside it, so they gather until it lands, which makes the next batch
   * larger.
   */
  private @Nullable RoundTrip leader;

  private long leaderOverdue;
  private boolean allFollowLeader;

  /** Whether some pending ask has been there while a leader was. */
  private boolean anyHasWaited;

  Lane(int maxConcurrent, double maxPerSecond) {
    this.maxConcurrent = Math.max(1, maxConcurrent);
    this.intervalNanos = maxPerSecond > 0 ? (long) (1e9 / maxPerSecond) : 0;
  }

  void add(Ask ask) {
    long rank = ask.waiter().rank();
    bestPendingRank = pending.isEmpty() || rank - bestPendingRank < 0 ? rank : bestPendingRank;
    pending.add(ask);
    allFollowLeader &= follows(ask);
    anyHasWaited |= leader != null;
  }

  private boolean follows(Ask ask) {
    return leader != null
        && ask.call().callee() == leader.plan().callee()
        && ask.waiter().rank() - leader.rank >= 0;
  }

  /** Notes that a trip begins. */
  void takeOff(RoundTrip trip) {
    Plan.Trip plan = trip.plan();
    if (!trip.isEffect()
        && plan.fetches().size() == 1
        && trip.askers() >= MIN_LEADER_ASKERS
        && plan.cost().workMillis() > plan.cost().roundTripMillis()) {
      leader = trip;
      leaderOverdue = System.nanoTime() + MAX_FOLLOWING_NANOS;
      allFollowLeader = pending.stream().allMatch(this::follows);
      anyHasWaited = !pending.isEmpty();
    }
  }

  /** Notes that a trip is over. */
  void land(RoundTrip trip) {
    leader = leader == trip ? null : leader;
  }

  /** Stops waiting for a leader that takes long, and says whether there was one. */
  boolean dropLateLeader(long now) {
    boolean late = leader != null && now - leaderOverdue > 0;
    leader = late ? null : leader;
    return late;
  }

  private boolean hasAsksToPlan() {
    return !pending.isEmpty() && (leader == null || !allFollowLeader);
  }

  /** Whether an ask could go without anything before it. */
  boolean isIdle() {
    return pending.isEmpty()
        && planned.isEmpty()
        && leader == null
        && workers < maxConcurrent
        && intervalNanos == 0;
  }

  /**
   * For a worker that holds a place: whether the pending asks have met by chance, and each can have
   * a place now. Merged, they would wait for one longer call while the source stood idle.
   */
  boolean hasRoomForEach() {
    int free = maxConcurrent - workers + 1 + (workerComing ? 1 : 0);
    if (pending.size() == 1
        || pending.size() > free
        || !planned.isEmpty()
        || intervalNanos > 0
        || anyHasWaited) {
      return false;
    }
    return pending.stream()
        .allMatch(ask -> ask.retry == null && ask.askers() == 1 && ask.waiter().cameAlone());
  }

  List<Ask> takeFirst() {
    return new ArrayList<>(List.of(pending.remove(0)));
  }

  List<Ask> takePending() {
    List<Ask> taken = pending;
    pending = new ArrayList<>();
    allFollowLeader = true;
    anyHasWaited = false;
    return taken;
  }

  boolean hasWork() {
    return hasAsksToPlan() || !planned.isEmpty();
  }

  /**
   * Asks are planned as late as possible, so that more of them meet; sooner only if more urgent.
   */
  boolean shouldPlan() {
    RoundTrip next = planned.peek();
    return hasAsksToPlan() && (next == null || bestPendingRank - next.rank < 0);
  }
}
