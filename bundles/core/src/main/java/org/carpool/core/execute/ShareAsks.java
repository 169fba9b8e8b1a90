package org.carpool.core.execute;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.carpool.core.commonality.Callee;
import org.carpool.core.commonality.Rules;
import org.carpool.core.merge.Plan;
import org.carpool.core.merge.Planner;
import org.carpool.core.merge.Strategy;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Plans the asks that have queued together, and makes round trips of the plan. */
final class ShareAsks {
  private static final Logger LOG = LoggerFactory.getLogger(ShareAsks.class);

  private final Scheduler scheduler;

  /** Asks share only under one strategy, and after a failure only within their smaller group. */
  private record Pool(Strategy strategy, @Nullable Object retryGroup) {
    static Pool of(Ask ask) {
      return new Pool(
          ask.attempts >= Retry.MAX_SHARED_ATTEMPTS ? Strategy.NONE : ask.run.strategy,
          ask.retryGroup);
    }
  }

  ShareAsks(Scheduler scheduler) {
    this.scheduler = scheduler;
  }

  List<RoundTrip> plan(List<Ask> asks) {
    long start = System.nanoTime();
    boolean uniform = true;
    boolean anyDone = false;
    int firstTries = 0;
    for (int i = 0; i < asks.size(); i++) {
      Ask ask = asks.get(i);
      firstTries += ask.attempts == 0 ? 1 + ask.followers : 0;
      if (i + 1 == asks.size() || asks.get(i + 1).source != ask.source) {
        ask.source.counts().asked.add(firstTries);
        firstTries = 0;
      }
      uniform &= ask.retryGroup == null && ask.run.strategy == asks.get(0).run.strategy;
      anyDone |= ask.isAbandoned();
    }
    if (anyDone) {
      asks.removeIf(Ask::isAbandoned);
    }
    List<RoundTrip> trips = new ArrayList<>(1);
    if (uniform && !asks.isEmpty()) {
      plan(asks, asks.get(0).run.strategy, trips);
    } else {
      Map<Pool, List<Ask>> pools = new LinkedHashMap<>();
      asks.forEach(
          ask -> pools.computeIfAbsent(Pool.of(ask), unused -> new ArrayList<>()).add(ask));
      pools.forEach((pool, members) -> plan(members, pool.strategy(), trips));
    }
    scheduler.counters.planNanos.add(System.nanoTime() - start);
    return trips;
  }

  private void plan(List<Ask> asks, Strategy strategy, List<RoundTrip> trips) {
    try {
      // The latest request has the latest snapshot, which no longer has a withdrawn invariant.
      Run latest = asks.get(0).run;
      for (Ask ask : asks) {
        latest = ask.run.number > latest.number ? ask.run : latest;
      }
      Rules rules = latest.catalog().rules();
      Planner planner = new Planner(rules, strategy, latest.limits().plannedRows());
      Plan plan =
          latest.memo == null || strategy == Strategy.NONE
              ? planner.plan(asks)
              : latest.memo.plan(asks, rules, planner);
      List<RoundTrip> made = new ArrayList<>(plan.trips().size());
      for (Plan.Trip trip : plan.trips()) {
        made.add(new RoundTrip(scheduler, sourceOf(trip, asks), trip, asks, null));
      }
      trips.addAll(made);
    } catch (RuntimeException | Error e) {
      if (asks.size() == 1) {
        asks.get(0).disband().forEach(ask -> ask.run.fail(e));
      } else {
        LOG.error("Planning {} calls together failed; each goes alone", asks.size(), e);
        asks.forEach(ask -> plan(List.of(ask), Strategy.NONE, trips));
      }
    }
  }

  /** A trip goes to a source that one of its riders names, and therefore holds open. */
  private static LiveSource sourceOf(Plan.Trip trip, List<Ask> asks) {
    Callee callee = trip.callee();
    for (Plan.Rider rider : trip.fetches().get(0).riders()) {
      LiveSource source = asks.get(rider.demands().get(0)).source;
      if (source.name().equals(callee.source())) {
        return source;
      }
    }
    throw new IllegalStateException("no rider names the source of " + callee);
  }
}
