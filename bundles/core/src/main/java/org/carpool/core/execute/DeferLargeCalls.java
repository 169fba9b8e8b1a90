package org.carpool.core.execute;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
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
    Set<Kind> goingNow = new HashSet<>();
    for (Run run : runs) {
      run.asks().stream().filter(ask -> !ask.deferrable).map(Kind::of).forEach(goingNow::add);
    }
    for (Run run : willing) {
      run.evaluation().asking().anyDeferrable = false;
      for (Iterator<Ask> asks = run.asks().iterator(); asks.hasNext(); ) {
        Ask ask = asks.next();
        if (ask.deferrable && (run.strategy == Strategy.NONE || !goingNow.contains(Kind.of(ask)))) {
          run.evaluation().defer(ask);
          asks.remove();
        }
        ask.deferrable = false;
      }
    }
  }
}
