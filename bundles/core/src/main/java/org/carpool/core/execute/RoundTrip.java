package org.carpool.core.execute;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.carpool.api.CarpoolException;
import org.carpool.api.ErrorCode;
import org.carpool.api.source.Effect;
import org.carpool.api.source.Read;
import org.carpool.core.commonality.Callee;
import org.carpool.core.merge.Plan;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One visit to a source: it makes the calls of a planned trip, and hands out their outcomes. */
final class RoundTrip {
  static final Comparator<RoundTrip> MOST_URGENT_FIRST =
      (one, other) ->
          one.rank != other.rank
              ? Long.signum(one.rank - other.rank)
              : Long.compare(one.number, other.number);

  private static final Logger LOG = LoggerFactory.getLogger(RoundTrip.class);
  private static final AtomicLong NUMBERS = new AtomicLong();

  final LiveSource source;

  /** That of its most urgent request. Among equals, the plan's order decides. */
  final long rank;

  private final long number = NUMBERS.incrementAndGet();
  private final Scheduler scheduler;
  private final Plan.Trip trip;
  private final List<Ask> asks;
  private final @Nullable Runnable afterEffects;

  // Guarded by this.
  private @Nullable Thread thread;
  private @Nullable List<Runnable> cancelActions;
  private boolean interrupted;
  private long cancelledAt;
  private volatile boolean unwanted;

  /** The trip's riders name their asks by place in the given list. */
  RoundTrip(
      Scheduler scheduler,
      LiveSource source,
      Plan.Trip trip,
      List<Ask> asks,
      @Nullable Runnable afterEffects) {
    this.scheduler = scheduler;
    this.source = source;
    this.trip = trip;
    this.asks = asks;
    this.afterEffects = afterEffects;
    long best = asks.get(trip.fetches().get(0).riders().get(0).demands().get(0)).rank;
    for (Plan.Fetch fetch : trip.fetches()) {
      for (Plan.Rider rider : fetch.riders()) {
        for (int i = 0; i < rider.demands().size(); i++) {
          long next = asks.get(rider.demands().get(i)).rank;
          best = next - best < 0 ? next : best;
        }
      }
    }
    this.rank = best;
  }

  Plan.Trip plan() {
    return trip;
  }

  boolean isEffect() {
    return afterEffects != null;
  }

  /** Whether every request that it serves has ended. */
  boolean isAbandoned() {
    return trip.fetches().stream().allMatch(this::isAbandoned);
  }

  private boolean isAbandoned(Plan.Fetch fetch) {
    for (Plan.Rider rider : fetch.riders()) {
      for (int i = 0; i < rider.demands().size(); i++) {
        if (!asks.get(rider.demands().get(i)).isAbandoned()) {
          return false;
        }
      }
    }
    return true;
  }

  /** Makes the calls, and returns the runs whose wave that completed. It never throws. */
  List<Run> run() {
    List<Run> ready = new ArrayList<>();
    source.acquire();
    try {
      List<Sink> sinks = new ArrayList<>(trip.fetches().size());
      for (Plan.Fetch fetch : trip.fetches()) {
        if (!isAbandoned(fetch)) {
          sinks.add(new Sink(this, fetch, trip.hints(), scheduler.memory));
        }
      }
      if (!sinks.isEmpty()) {
        handOut(sinks, call(sinks), ready);
      }
    } catch (RuntimeException | Error e) {
      trip.fetches().forEach(fetch -> riders(fetch).forEach(ask -> ask.run.fail(e)));
    } finally {
      source.release();
    }
    if (afterEffects != null) {
      afterEffects.run();
    }
    return ready;
  }

  /** Returns what the source threw, or null. */
  private @Nullable CarpoolException call(List<Sink> sinks) {
    Callee callee = trip.callee();
    synchronized (this) {
      thread = Thread.currentThread();
    }
    long start = System.nanoTime();
    try {
      if (callee.code() instanceof Effect effect) {
        effect.apply(Collections.unmodifiableList(sinks));
      } else if (sinks.size() == 1) {
        ((Read) callee.code()).read(sinks.get(0));
      } else {
        ((Read) callee.code()).readBatch(Collections.unmodifiableList(sinks));
      }
      long rows = 0;
      for (Sink sink : sinks) {
        rows += sink.size();
      }
      source.counts().rows.add(rows);
      callee
          .calibration()
          .observe(
              trip.cost(),
              trip.scales(),
              (System.nanoTime() - start) / 1e6,
              (double) rows / sinks.size());
      return null;
    } catch (Exception | Error e) {
      return unwanted ? cancelled() : callee.explain(e);
    } finally {
      source.counts().made.increment();
      finishCalling();
    }
  }

  private synchronized void finishCalling() {
    thread = null;
    cancelActions = null;
    unwanted = true;
    if (interrupted) {
      Thread.interrupted();
    }
  }

  private void handOut(List<Sink> sinks, @Nullable CarpoolException thrown, List<Run> ready) {
    Retry retry = null;
    for (Sink sink : sinks) {
      CarpoolException failure = sink.failure() != null ? sink.failure() : thrown;
      if (failure == null) {
        deliver(sink, ready);
        continue;
      }
      sink.discard();
      retry = retry == null ? new Retry(source) : retry;
      List<Ask> riders = riders(sink.fetch);
      // A batch, or an ask with followers, has wider hints than any one rider's.
      boolean ownHints = trip.fetches().size() == 1 && riders.size() == sink.fetch.demands();
      boolean named =
          sink.failure() != null
              && failure.code() != ErrorCode.TOO_LARGE
              && failure.code() != ErrorCode.OVERLOADED;
      retry.add(riders, sink.fetch.call(), failure, ownHints || named);
    }
    if (retry != null) {
      retry.settle(isEffect(), scheduler, ready);
    }
  }

  private void deliver(Sink sink, List<Run> ready) {
    int count = 0;
    for (Plan.Rider rider : sink.fetch.riders()) {
      for (int i = 0; i < rider.demands().size(); i++) {
        count += 1 + asks.get(rider.demands().get(i)).followers;
      }
    }
    SharedResult result = sink.result(count);
    for (Plan.Rider rider : sink.fetch.riders()) {
      Portion portion = new Portion(result, rider.filter());
      for (int i = 0; i < rider.demands().size(); i++) {
        for (Ask ask = asks.get(rider.demands().get(i)); ask != null; ask = ask.follower) {
          ask.portion = portion;
          if (ask.run.receive(ask)) {
            ready.add(ask.run);
          }
        }
      }
    }
  }

  private List<Ask> riders(Plan.Fetch fetch) {
    List<Ask> riders = new ArrayList<>();
    fetch
        .riders()
        .forEach(
            rider -> rider.demands().forEach(place -> riders.addAll(asks.get(place).disband())));
    return riders;
  }

  /** Throws if a row that is emitted now would reach nobody. */
  void requireWanted() {
    if (unwanted) {
      throw cancelled();
    }
  }

  private static CarpoolException cancelled() {
    return new CarpoolException(ErrorCode.TIMEOUT, "the call is over: nobody waits for its rows");
  }

  synchronized void onCancel(Runnable action) {
    if (thread != null && unwanted) {
      runQuietly(action);
    } else if (thread != null) {
      cancelActions = cancelActions == null ? new ArrayList<>(1) : cancelActions;
      cancelActions.add(action);
    }
  }

  /** Cancels the call if it is running, and returns when that was first done. */
  synchronized long cancel(long now) {
    if (thread == null) {
      return now;
    } else if (!unwanted) {
      unwanted = true;
      cancelledAt = now;
      if (cancelActions == null) {
        interrupted = true;
        thread.interrupt();
      } else {
        cancelActions.forEach(this::runQuietly);
      }
    }
    return cancelledAt;
  }

  private void runQuietly(Runnable action) {
    scheduler.workers.execute(
        () -> {
          try {
            action.run();
          } catch (RuntimeException e) {
            LOG.debug("Cancelling a call of {} failed", trip.callee(), e);
          }
        });
  }
}
