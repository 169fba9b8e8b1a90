package org.carpool.core.merge;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.carpool.core.commonality.Commonality;
import org.carpool.core.commonality.ImprovedCsi;
import org.carpool.core.commonality.Rules;
import org.jspecify.annotations.Nullable;

/**
 * The sharing step: from the ground calls that requests wait for to the round trips that serve
 * them. It collapses identical calls, runs Improved-CSI, merges, widens, gives up merges that
 * pushdown beats, batches what is left, and orders the trips.
 */
public final class Planner {
  /** A merge that did not gain may do so once its neighbours have grown. */
  private static final int MAX_EXTRA_PASSES = 3;

  private final Rules rules;
  private final Strategy strategy;
  private final double maxRows;

  /**
   * Makes a planner.
   *
   * @param maxRows the most rows that a trip is planned to bring
   */
  public Planner(Rules rules, Strategy strategy, double maxRows) {
    this.rules = rules;
    this.strategy = strategy;
    this.maxRows = maxRows;
  }

  /** A trip that makes one demand's own call. */
  public static Plan.Trip alone(List<? extends Demand> demands, int place) {
    return BatchFetches.single(
        Plan.Fetch.of(demands.get(place).call(), IntList.of(place)), demands);
  }

  public Plan plan(List<? extends Demand> demands) {
    return plan(demands, null);
  }

  /** Plans, and reports the related calls that were not merged. */
  public Plan plan(List<? extends Demand> demands, @Nullable Consumer<Plan.Refusal> refusals) {
    if (strategy == Strategy.NONE || demands.size() == 1) {
      List<Plan.Trip> trips = new ArrayList<>(demands.size());
      for (int i = 0; i < demands.size(); i++) {
        trips.add(alone(demands, i));
      }
      return FindExecutionOrder.of(trips, demands);
    }
    MergedGraph merged = new MergedGraph(demands, rules, maxRows);
    BatchFetches batches = new BatchFetches(demands, maxRows);
    SplitFetches splitter = new SplitFetches(demands, merged.model(), batches::tripFor);
    if (merged.asked().size() > 1) {
      ImprovedCsi csi =
          new ImprovedCsi(merged.asked().stream().map(node -> node.call).toList(), rules);
      List<Commonality> found = csi.find();
      merge(merged, demands, found);
      WidenCalls.apply(
          merged,
          csi,
          root ->
              root.riders() > 0 || root.call.batchGroup() != null
                  ? merged.total(root)
                  : splitter.alone(root.demands, merged.total(root)));
      if (refusals != null) {
        report(merged, found, refusals);
      }
    }

    for (Plan.Fetch fetch : merged.fetches()) {
      List<Plan.Fetch> parts = splitter.split(fetch);
      parts.forEach(part -> batches.add(part, parts.size() > 1));
      for (int i = 1; refusals != null && i < parts.size(); i++) {
        refusals.accept(
            new Plan.Refusal(
                parts.get(i).call(),
                fetch.call(),
                "it costs less alone, with its comparisons pushed down"));
      }
    }
    return FindExecutionOrder.of(batches.finish(), demands);
  }

  private void merge(MergedGraph merged, List<? extends Demand> demands, List<Commonality> found) {
    if (found.isEmpty()) {
      return;
    }
    ToDo toDo = new ToDo(merged, demands, found, strategy);
    if (strategy.isDepthFirst()) {
      DfMerge.run(toDo);
    } else {
      BfMerge.run(toDo);
    }
    boolean changed = true;
    for (int pass = 0; changed && pass < MAX_EXTRA_PASSES; pass++) {
      changed = false;
      for (Commonality pair : merged.takeRefused()) {
        changed |= merged.merge(pair);
      }
    }
  }

  private static void report(
      MergedGraph merged, List<Commonality> found, Consumer<Plan.Refusal> refusals) {
    for (Commonality pair : found) {
      String reason = merged.refusal(pair);
      if (reason != null) {
        refusals.accept(
            new Plan.Refusal(
                merged.asked().get(pair.left()).call,
                merged.asked().get(pair.right()).call,
                reason));
      }
    }
  }
}
