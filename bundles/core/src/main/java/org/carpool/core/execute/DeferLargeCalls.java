package org.carpool.core.execute;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import org.carpool.api.Schema;
import org.carpool.core.commonality.Callee;
import org.carpool.core.merge.Strategy;
import org.jspecify.annotations.Nullable;

/**
 * Holds back large calls for a wave, so that they go with the join keys of small ones. Calls that
 * might share rows are decided together: if a part of them went now and a part later, the same rows
 * would be fetched twice.
 */
final class DeferLargeCalls {
  private static final double MAX_GROWTH = 8;

  private record Kind(Callee callee, @Nullable Schema schema) {
    static Kind of(Ask ask) {
      return new Kind(ask.call().callee(), ask.call().schema());
    }
  }

  private DeferLargeCalls() {}

  static void apply(List<Run> runs) {
    List<Run> willing = new ArrayList<>(0);
    for (Run run : runs) {
      if (run.evaluation().asking().anyDeferrable) {
        willing.add(run);
      }
    }
    if (willing.isEmpty()) {
      return;
    }
    Map<Kind, Double> goingNow = new HashMap<>();
    willing.forEach(
        run ->
            run.asks().stream()
                .filter(ask -> ask.deferrable)
                .forEach(ask -> goingNow.put(Kind.of(ask), 0.0)));
    for (Run run : runs) {
      for (Ask ask : run.asks()) {
        if (!ask.deferrable) {
          goingNow.computeIfPresent(Kind.of(ask), (kind, most) -> Math.max(most, rows(ask)));
        }
      }
    }
    for (Run run : willing) {
      run.evaluation().asking().anyDeferrable = false;
      for (Iterator<Ask> asks = run.asks().iterator(); asks.hasNext(); ) {
        Ask ask = asks.next();
        if (ask.deferrable && !joinsOthers(ask, goingNow.getOrDefault(Kind.of(ask), 0.0))) {
          run.evaluation().defer(ask);
          asks.remove();
        }
        ask.deferrable = false;
      }
    }
  }

  /** Whether it goes now after all, since a call not much smaller does, and it surely fits. */
  private static boolean joinsOthers(Ask ask, double rowsGoingNow) {
    double most = Math.min(MAX_GROWTH * rowsGoingNow, ask.run.limits().plannedRows() / MAX_GROWTH);
    return ask.run.strategy != Strategy.NONE && most > 0 && rows(ask) <= most;
  }

  private static double rows(Ask ask) {
    return ask.costAlone().rows();
  }
}
