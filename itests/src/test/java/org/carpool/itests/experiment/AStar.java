package org.carpool.itests.experiment;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.PriorityQueue;
import java.util.Set;
import java.util.stream.IntStream;
import org.carpool.core.commonality.GroundCall;
import org.carpool.core.commonality.Rule;
import org.carpool.core.commonality.Rules;
import org.carpool.core.merge.CostModel;

/**
 * The baseline: Sellis's A* search for the cheapest global plan, with the improved heuristic of
 * Shim, Sellis and Nau. Each request has up to 8 plans; a plan names the tasks that answer its
 * calls, and a task that several chosen plans name is paid once.
 *
 * <p>The heuristic spreads each unpaid task's cost over the remaining requests that could use it,
 * and sums their cheapest plans. That never overestimates, so the first goal reached is the best.
 * Unlike the paper's A*, this one may also use covers of overlapping calls, and has the same cost
 * model as the merge algorithms, so that they have no option which it lacks.
 */
final class AStar {
  private static final int PLANS_PER_REQUEST = 8;

  private final Map<Object, Integer> tasks = new HashMap<>();
  private final List<Double> costs = new ArrayList<>();
  private final List<List<int[]>> plans = new ArrayList<>();

  private record State(int next, BitSet paid, double cost, double bound) {}

  /** Enumerates the plans of requests, each given as its calls. */
  AStar(List<List<GroundCall>> requests, Rules rules) {
    List<GroundCall> asked = requests.stream().flatMap(List::stream).distinct().toList();
    List<GroundCall> hosts = withCovers(asked, rules);
    CostModel model = new CostModel(asked.size());
    Map<GroundCall, List<int[]>> options = new HashMap<>();
    for (GroundCall call : asked) {
      options.put(
          call,
          hosts.stream()
              .filter(host -> rules.contains(host, call))
              .map(host -> option(call, host, model))
              .toList());
    }
    int[] users = new int[costs.size()];
    for (List<GroundCall> request : requests) {
      request.stream()
          .flatMap(call -> options.get(call).stream())
          .flatMapToInt(Arrays::stream)
          .distinct()
          .forEach(task -> users[task]++);
    }
    for (List<GroundCall> request : requests) {
      List<int[]> best = List.<int[]>of(new int[0]);
      for (GroundCall call : request) {
        best =
            best.stream()
                .flatMap(
                    plan ->
                        options.get(call).stream()
                            .map(
                                more ->
                                    IntStream.concat(Arrays.stream(plan), Arrays.stream(more))
                                        .distinct()
                                        .toArray()))
                .sorted(
                    Comparator.comparingDouble(
                        plan ->
                            Arrays.stream(plan)
                                .mapToDouble(task -> costs.get(task) / users[task])
                                .sum()))
                .limit(PLANS_PER_REQUEST)
                .toList();
      }
      plans.add(best);
    }
  }

  /** The calls, and every cover that repeated overlaps give. */
  private static List<GroundCall> withCovers(List<GroundCall> asked, Rules rules) {
    List<GroundCall> hosts = new ArrayList<>(asked);
    for (int i = 0; i < hosts.size(); i++) {
      for (GroundCall other : asked) {
        for (List<GroundCall> pair :
            List.of(List.of(hosts.get(i), other), List.of(other, hosts.get(i)))) {
          for (Rule rule : rules.between(pair.get(0), pair.get(1))) {
            GroundCall cover =
                rule.holds(pair.get(0), pair.get(1)) ? rule.cover(pair.get(0), pair.get(1)) : null;
            if (cover != null && !hosts.contains(cover)) {
              hosts.add(cover);
            }
          }
        }
      }
    }
    return hosts;
  }

  private int[] option(GroundCall call, GroundCall host, CostModel model) {
    int made = task(host, host.cost().millis());
    return call.equals(host)
        ? new int[] {made}
        : new int[] {made, task(List.of(call, host), model.eval(host.cost().rows()))};
  }

  private int task(Object key, double cost) {
    return tasks.computeIfAbsent(
        key,
        unused -> {
          costs.add(cost);
          return costs.size() - 1;
        });
  }

  /** The cost of the cheapest global plan; empty if the search needs more states than allowed. */
  OptionalDouble search(int maxStates) {
    double[][] shares = shares();
    PriorityQueue<State> open =
        new PriorityQueue<>(
            Comparator.comparingDouble(State::bound)
                .thenComparing(State::next, Comparator.reverseOrder()));
    Set<List<Object>> seen = new HashSet<>();
    open.add(new State(0, new BitSet(), 0, 0));
    while (seen.size() < maxStates) {
      State state = open.remove();
      if (state.next() == plans.size()) {
        return OptionalDouble.of(state.cost());
      }
      for (int[] plan : plans.get(state.next())) {
        BitSet paid = (BitSet) state.paid().clone();
        double cost = state.cost();
        for (int task : plan) {
          cost += paid.get(task) ? 0 : costs.get(task);
          paid.set(task);
        }
        int next = state.next() + 1;
        if (seen.add(List.of(next, paid))) {
          open.add(new State(next, paid, cost, cost + remaining(next, paid, shares[next])));
        }
      }
    }
    return OptionalDouble.empty();
  }

  /**
   * For each first remaining request, each task's cost over the remaining requests that name it.
   */
  private double[][] shares() {
    double[][] shares = new double[plans.size() + 1][costs.size()];
    int[] users = new int[costs.size()];
    for (int request = plans.size() - 1; request >= 0; request--) {
      plans.get(request).stream()
          .flatMapToInt(Arrays::stream)
          .distinct()
          .forEach(task -> users[task]++);
      Arrays.setAll(shares[request], task -> costs.get(task) / Math.max(1, users[task]));
    }
    return shares;
  }

  private double remaining(int first, BitSet paid, double[] shares) {
    double sum = 0;
    for (List<int[]> choices : plans.subList(first, plans.size())) {
      double cheapest = Double.MAX_VALUE;
      for (int[] plan : choices) {
        double cost = 0;
        for (int task : plan) {
          cost += paid.get(task) ? 0 : shares[task];
        }
        cheapest = Math.min(cheapest, cost);
      }
      sum += cheapest;
    }
    return sum;
  }
}
