package org.carpool.core.dispatch;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.carpool.core.catalog.LiveSource;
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

  private final Dispatcher dispatcher;

  /** Asks share only under one strategy, and after a failure only within their smaller group. */
  private record Pool(Strategy strategy, Retry.@Nullable Group retry) {
    static Pool of(Ask ask) {
      return new Pool(
          ask.retry == null || ask.retry.mayShare()
              ? ask.waiter().terms().strategy()
              : Strategy.NONE,
          ask.retry);
    }
  }

  ShareAsks(Dispatcher dispatcher) {
    this.dispatcher = dispatcher;
  }

  List<RoundTrip> plan(List<Ask> asks) {
    List<Counters> counters = dispatcher.counters.andTalliesOf(asks);
    counters.forEach(Counters::beginPlanning);
    try {
      Strategy first = asks.get(0).waiter().terms().strategy();
      boolean uniform = true;
      boolean anyAbandoned = false;
      for (int i = 0; i < asks.size(); i++) {
        Ask ask = asks.get(i);
        uniform &= ask.retry == null && ask.waiter().terms().strategy() == first;
        anyAbandoned |= ask.isAbandoned();
      }
      if (anyAbandoned) {
        asks.removeIf(Ask::isAbandoned);
      }
      List<RoundTrip> trips = new ArrayList<>(1);
      if (uniform && !asks.isEmpty()) {
        plan(asks, first, trips);
      } else {
        Map<Pool, List<Ask>> pools = new LinkedHashMap<>();
        asks.forEach(
            ask -> pools.computeIfAbsent(Pool.of(ask), unused -> new ArrayList<>()).add(ask));
        pools.forEach((pool, members) -> plan(members, pool.strategy(), trips));
      }
      return trips;
    } finally {
      counters.forEach(Counters::endPlanning);
    }
  }

  private void plan(List<Ask> asks, Strategy strategy, List<RoundTrip> trips) {
    try {
      // The latest request has the latest snapshot, which no longer has a withdrawn invariant.
      Ask latest = asks.get(0);
      for (int i = 1; i < asks.size(); i++) {
        latest = asks.get(i).graph() > latest.graph() ? asks.get(i) : latest;
      }
      Terms terms = latest.waiter().terms();
      Rules rules = terms.catalog().rules();
      Planner planner = new Planner(rules, strategy, terms.plannedRows());
      PlanMemo memo = terms.memo();
      Plan plan =
          memo == null || strategy == Strategy.NONE
              ? planner.plan(asks)
              : memo.plan(asks, rules, planner);
      List<RoundTrip> made = new ArrayList<>(plan.trips().size());
      for (Plan.Trip trip : plan.trips()) {
        made.add(new RoundTrip(dispatcher, sourceOf(trip, asks), trip, asks, null));
      }
      trips.addAll(made);
    } catch (RuntimeException | Error e) {
      if (asks.size() == 1) {
        asks.get(0).fail(e);
        dispatcher.resume(Ask.deliver(asks), false);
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
