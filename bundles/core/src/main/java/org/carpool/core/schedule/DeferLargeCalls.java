package org.carpool.core.schedule;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntToLongFunction;
import java.util.function.ObjIntConsumer;
import org.carpool.api.Schema;
import org.carpool.core.commonality.Callee;
import org.carpool.core.dispatch.Ask;
import org.carpool.core.merge.Strategy;
import org.jspecify.annotations.Nullable;

/**
 * Decides which large calls wait a wave, so that they go with the join keys of small ones. Calls
 * that might share rows are decided together: if a part of them went now and a part later, the same
 * rows would be fetched twice.
 */
final class DeferLargeCalls {
  private static final double MAX_GROWTH = 8;

  private record Kind(Callee callee, @Nullable Schema schema) {
    static Kind of(Ask ask) {
      return new Kind(ask.call().callee(), ask.call().schema());
    }
  }

  private DeferLargeCalls() {}

  static void apply(List<Cohort> cohorts) {
    List<Cohort> willing = new ArrayList<>(cohorts);
    willing.removeIf(
        cohort -> !cohort.evaluation().mayDefer() || cohort.submission().strategy == Strategy.NONE);
    if (willing.isEmpty()) {
      return;
    }
    Map<Kind, Double> goingNow = new HashMap<>();
    for (Cohort cohort : willing) {
      forEach(
          cohort,
          cohort.evaluation()::deferred,
          (ask, member) -> goingNow.putIfAbsent(Kind.of(ask), 0.0));
    }
    for (Cohort cohort : cohorts) {
      forEach(
          cohort,
          cohort.evaluation()::wave,
          (ask, member) ->
              goingNow.computeIfPresent(Kind.of(ask), (kind, most) -> Math.max(most, rows(ask))));
    }
    for (Cohort cohort : willing) {
      // A call goes now after all if one not much smaller does, and it surely fits.
      double fitting = cohort.submission().limits.plannedRows() / MAX_GROWTH;
      forEach(
          cohort,
          cohort.evaluation()::deferred,
          (ask, member) -> {
            double most = Math.min(MAX_GROWTH * goingNow.getOrDefault(Kind.of(ask), 0.0), fitting);
            if (most > 0 && rows(ask) <= most) {
              cohort.evaluation().undefer(member, ask.slot());
            }
          });
    }
  }

  private static void forEach(
      Cohort cohort, IntToLongFunction slotsOf, ObjIntConsumer<Ask> action) {
    for (int member = 0; member < cohort.tickets.length; member++) {
      for (long rest = slotsOf.applyAsLong(member); rest != 0; rest &= rest - 1) {
        CallColumn column = cohort.evaluation().column(Long.numberOfTrailingZeros(rest));
        for (int i = 0; i < column.size(member); i++) {
          Ask ask = column.ask(member, i);
          if (ask != null) {
            action.accept(ask, member);
          }
        }
      }
    }
  }

  private static double rows(Ask ask) {
    return ask.costAlone().rows();
  }
}
