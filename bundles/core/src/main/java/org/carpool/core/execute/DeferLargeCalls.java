package org.carpool.core.execute;

import java.util.HashMap;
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
  private record Kind(Callee callee, @Nullable Schema schema) {
    static Kind of(Ask ask) {
      return new Kind(ask.call().callee(), ask.call().schema());
    }
  }

  private DeferLargeCalls() {}

  static void apply(List<Run> runs) {
    if (!anyDeferrable(runs)) {
      return;
    }
    Map<Kind, Integer> votes = new HashMap<>();
    for (Run run : runs) {
      if (run.strategy != Strategy.NONE) {
        run.asks().forEach(ask -> votes.merge(Kind.of(ask), ask.deferrable ? 1 : -1, Integer::sum));
      }
    }
    for (Run run : runs) {
      run.asks()
          .removeIf(
              ask -> {
                boolean defers =
                    ask.deferrable
                        && (run.strategy == Strategy.NONE
                            || votes.getOrDefault(Kind.of(ask), 0) > 0);
                ask.deferrable = false;
                if (defers) {
                  run.evaluation().defer(ask);
                }
                return defers;
              });
    }
  }

  private static boolean anyDeferrable(List<Run> runs) {
    for (Run run : runs) {
      for (Ask ask : run.asks()) {
        if (ask.deferrable) {
          return true;
        }
      }
    }
    return false;
  }
}
