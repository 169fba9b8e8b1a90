package org.carpool.core.execute;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.carpool.core.merge.Plan;
import org.jspecify.annotations.Nullable;

/**
 * Forms batches like a group commit, and makes their round trips within each source's limits. An
 * ask goes at once if its source has room; otherwise it waits with the others that come meanwhile.
 * Only asks that wait are planned together, so none joins a read that began before it came.
 */
final class Dispatcher {
  /** How long a cancelled call may go on before its place is given to another. */
  private static final long WRITE_OFF_NANOS = 2_000_000_000L;

  private static final int MAX_WRITTEN_OFF = 64;

  private final Scheduler scheduler;
  private final ShareAsks sharing;
  private final ScheduledExecutorService clock;
  private final Set<RoundTrip> inFlight = new HashSet<>();
  private final AtomicBoolean anyAbandoned = new AtomicBoolean();

  Dispatcher(Scheduler scheduler) {
    this.scheduler = scheduler;
    this.sharing = new ShareAsks(scheduler);
    this.clock = scheduler.clock;
  }

  /**
   * Queues reads.
   *
   * @param lendThread whether this thread may make a trip for them, if their lane is idle
   */
  void ask(List<Ask> asks, boolean lendThread) {
    if (asks.isEmpty()) {
      return;
    }
    List<LiveSource> sources = new ArrayList<>(2);
    LiveSource mine = asks.get(asks.size() - 1).source;
    List<Ask> taken = null;
    synchronized (this) {
      boolean idle = lendThread && mine.lane.isIdle();
      for (Ask ask : asks) {
        ask.source.lane.add(ask);
        if (!sources.contains(ask.source)) {
          sources.add(ask.source);
        }
      }
      if (idle) {
        mine.lane.workers++;
        taken = takePending(mine);
      }
      sources.removeIf(source -> !reserveWorker(source.lane));
    }
    sources.forEach(this::startWorker);
    if (taken != null) {
      workOnce(mine, taken);
    }
  }

  /** Queues one trip of effects. The action runs when it is over. */
  void write(Plan.Trip trip, List<Ask> asks, Runnable afterwards) {
    asks.get(0).source.counts().asked.add(asks.size());
    queue(List.of(new RoundTrip(scheduler, asks.get(0).source, trip, asks, afterwards)));
  }

  private void queue(List<RoundTrip> trips) {
    Set<LiveSource> sources = new LinkedHashSet<>();
    synchronized (this) {
      for (RoundTrip trip : trips) {
        trip.source.lane.planned.add(trip);
        sources.add(trip.source);
      }
      sources.removeIf(source -> !reserveWorker(source.lane));
    }
    sources.forEach(this::startWorker);
  }

  private static boolean reserveWorker(Lane lane) {
    if (!lane.hasWork()
        || lane.workerComing
        || lane.wakeUpSet
        || lane.workers >= lane.maxConcurrent) {
      return false;
    }
    lane.workers++;
    lane.workerComing = true;
    return true;
  }

  private void startWorker(LiveSource source) {
    scheduler.workers.execute(() -> work(source));
  }

  /** Takes a lane's asks, and those of related sources that have room, to plan them together. */
  private static List<Ask> takePending(LiveSource source) {
    List<Ask> asks = source.lane.takePending();
    Catalog catalog = asks.get(asks.size() - 1).run.catalog();
    for (String name : catalog.rules().neighbours(source.name())) {
      Lane other = requireNonNull(catalog.source(name)).lane;
      if (other.planned.isEmpty() && (other.workerComing || other.workers < other.maxConcurrent)) {
        asks.addAll(0, other.takePending());
      }
    }
    return asks;
  }

  /** A borrowed thread makes at most one trip, and that for the asks that it brought. */
  private void workOnce(LiveSource source, List<Ask> asks) {
    List<RoundTrip> trips = sharing.plan(asks);
    RoundTrip trip = trips.size() == 1 && trips.get(0).source == source ? trips.get(0) : null;
    if (trip == null) {
      queue(trips);
      leave(source, null);
      return;
    }
    synchronized (this) {
      inFlight.add(trip);
      source.lane.takeOff(trip);
    }
    List<Run> ready = trip.run();
    leave(source, trip);
    resume(ready, false);
  }

  private void work(LiveSource source) {
    Lane lane = source.lane;
    RoundTrip trip = null;
    for (boolean first = true; true; first = false) {
      List<Ask> asks = null;
      boolean more;
      synchronized (this) {
        lane.workerComing &= !first;
        if (!land(trip)) {
          return;
        } else if (!lane.hasWork() || mustWait(source)) {
          lane.workers--;
          return;
        } else if (lane.shouldPlan()) {
          asks = takePending(source);
          trip = null;
        } else {
          trip = takeOff(lane);
        }
        more = reserveWorker(lane);
      }
      if (more) {
        startWorker(source);
      }
      if (trip == null) {
        plan(lane, requireNonNull(asks));
        continue;
      }
      List<Run> ready = trip.run();
      if (ready.size() == 1 && ready.get(0).endsQuickly()) {
        scheduler.advanceHere(ready.get(0), false);
      } else if (!ready.isEmpty()) {
        leave(source, trip);
        resume(ready, true);
        return;
      }
    }
  }

  private void plan(Lane lane, List<Ask> asks) {
    List<RoundTrip> trips = sharing.plan(asks);
    if (trips.size() == 1 && trips.get(0).source.lane == lane) {
      synchronized (this) {
        lane.planned.add(trips.get(0));
      }
    } else {
      queue(trips);
    }
  }

  private RoundTrip takeOff(Lane lane) {
    RoundTrip trip = lane.planned.remove();
    inFlight.add(trip);
    lane.takeOff(trip);
    if (lane.intervalNanos > 0 && !trip.isAbandoned()) {
      lane.nextStart = System.nanoTime() + lane.intervalNanos;
    }
    return trip;
  }

  /** Notes that a trip is over. False if its worker has lost its place meanwhile. */
  private boolean land(@Nullable RoundTrip trip) {
    if (trip == null) {
      return true;
    }
    trip.source.lane.land(trip);
    if (inFlight.remove(trip)) {
      return true;
    }
    trip.source.lane.writtenOff--;
    return false;
  }

  private void leave(LiveSource source, @Nullable RoundTrip trip) {
    boolean more;
    synchronized (this) {
      source.lane.workers -= land(trip) ? 1 : 0;
      more = reserveWorker(source.lane);
    }
    if (more) {
      startWorker(source);
    }
  }

  private void resume(List<Run> ready, boolean ownThread) {
    if (ready.size() == 1) {
      scheduler.advanceHere(ready.get(0), true);
    } else {
      scheduler.advance(ready, ownThread);
    }
  }

  /** Whether the rate limit forbids a trip now. If so, the lane is woken when it allows one. */
  @SuppressWarnings("FutureReturnValueIgnored") // A wake-up is never cancelled.
  private boolean mustWait(LiveSource source) {
    Lane lane = source.lane;
    long wait = lane.intervalNanos == 0 ? 0 : lane.nextStart - System.nanoTime();
    if (wait > 0 && !lane.wakeUpSet && !clock.isShutdown()) {
      lane.wakeUpSet = true;
      clock.schedule(() -> wakeUp(source), wait, TimeUnit.NANOSECONDS);
    }
    return wait > 0;
  }

  private void wakeUp(LiveSource source) {
    boolean more;
    synchronized (this) {
      source.lane.wakeUpSet = false;
      more = reserveWorker(source.lane);
    }
    if (more) {
      startWorker(source);
    }
  }

  void noteAbandoned() {
    anyAbandoned.set(true);
  }

  /** Looks after the trips that take long. */
  void tick(long now) {
    boolean abandoned = anyAbandoned.getAndSet(false);
    List<RoundTrip> flying;
    List<LiveSource> freed = new ArrayList<>(0);
    synchronized (this) {
      flying = List.copyOf(inFlight);
      for (RoundTrip trip : flying) {
        if (trip.source.lane.dropLateLeader(now) && reserveWorker(trip.source.lane)) {
          freed.add(trip.source);
        }
      }
    }
    freed.forEach(this::startWorker);
    if (abandoned) {
      cancelAbandoned(flying, now);
    }
  }

  /** Cancels the trips that nobody waits for, and gives up on those that do not react. */
  private void cancelAbandoned(List<RoundTrip> flying, long now) {
    for (RoundTrip trip : flying) {
      if (trip.isAbandoned() && !trip.isEffect()) {
        anyAbandoned.set(true);
        if (now - trip.cancel(now) > WRITE_OFF_NANOS) {
          writeOff(trip);
        }
      }
    }
  }

  private void writeOff(RoundTrip trip) {
    Lane lane = trip.source.lane;
    synchronized (this) {
      if (lane.writtenOff >= MAX_WRITTEN_OFF || !inFlight.remove(trip)) {
        return;
      }
      lane.writtenOff++;
    }
    trip.source.noteFailure();
    leave(trip.source, null);
  }
}
