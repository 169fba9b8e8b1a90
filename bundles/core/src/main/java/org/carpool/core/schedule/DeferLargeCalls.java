package org.carpool.core.schedule;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.carpool.api.Schema;
import org.carpool.core.commonality.Callee;
import org.carpool.core.commonality.GroundCall;
import org.carpool.core.commonality.Rules;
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

  /** What is known of the calls of one kind. */
  private static final class Tally {
    /** How many would rather wait, by call. */
    private final Map<GroundCall, Integer> willing = new HashMap<>();

    private GroundCall largest;
    private @Nullable Set<GroundCall> withinLargest;
    double mostGoingNow;

    Tally(GroundCall first) {
      largest = first;
    }

    void add(GroundCall call) {
      willing.merge(call, 1, Integer::sum);
      largest = call.cost().rows() > largest.cost().rows() ? call : largest;
    }

    /**
     * A call that surely fits goes now after all if one not much smaller does, or if so many share
     * the largest that their keys would leave little of it unread.
     */
    boolean goesNow(Ask ask, Rules rules, double fitting) {
      if (withinLargest == null) {
        Set<GroundCall> within = new HashSet<>(willing.keySet());
        within.removeIf(call -> !rules.contains(largest, call));
        int sharers = within.stream().mapToInt(call -> willing.getOrDefault(call, 0)).sum();
        withinLargest =
            sharers > 1 && largest.cost().rows() <= Math.min(MAX_GROWTH * sharers, fitting)
                ? within
                : Set.of();
      }
      return withinLargest.contains(ask.call())
          || (mostGoingNow > 0
              && ask.costAlone().rows() <= Math.min(MAX_GROWTH * mostGoingNow, fitting));
    }
  }

  private DeferLargeCalls() {}

  static void apply(List<Cohort> cohorts) {
    List<Cohort> willing = new ArrayList<>(cohorts);
    willing.removeIf(
        cohort -> !cohort.agenda().mayDefer() || cohort.submission().strategy == Strategy.NONE);
    if (willing.isEmpty()) {
      return;
    }
    Map<Kind, Tally> kinds = new HashMap<>();
    for (Cohort cohort : willing) {
      cohort
          .agenda()
          .forEach(
              cohort.agenda()::deferred,
              (ask, member) ->
                  kinds
                      .computeIfAbsent(Kind.of(ask), unused -> new Tally(ask.call()))
                      .add(ask.call()));
    }
    for (Cohort cohort : cohorts) {
      cohort
          .agenda()
          .forEach(
              cohort.agenda()::wave,
              (ask, member) -> {
                Tally kind = kinds.get(Kind.of(ask));
                if (kind != null) {
                  kind.mostGoingNow = Math.max(kind.mostGoingNow, ask.costAlone().rows());
                }
              });
    }
    for (Cohort cohort : willing) {
      Rules rules = cohort.evaluation().linkage.catalog().rules();
      double fitting = cohort.submission().limits.plannedRows() / MAX_GROWTH;
      cohort
          .agenda()
          .forEach(
              cohort.agenda()::deferred,
              (ask, member) -> {
                if (requireNonNull(kinds.get(Kind.of(ask))).goesNow(ask, rules, fitting)) {
                  cohort.agenda().hasten(member, ask.slot());
                }
              });
    }
  }
}
