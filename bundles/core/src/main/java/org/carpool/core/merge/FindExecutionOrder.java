package org.carpool.core.merge;

import java.util.List;
import java.util.PriorityQueue;
import java.util.function.IntFunction;

/**
 * The paper's FindExecutionOrder: a topological sort that always takes the heaviest node that is
 * ready. It is a heuristic. The paper says that it minimises the weight of the order, but that
 * problem is NP-hard: a light node may stand before a very heavy one.
 */
public final class FindExecutionOrder {
  private FindExecutionOrder() {}

  /**
   * Sorts the nodes of an acyclic graph, which are numbered from zero. Ties keep their order.
   *
   * @param successors for each node, those that have to come after it
   */
  public static int[] of(double[] weights, IntFunction<List<Integer>> successors) {
    int[] waitingFor = new int[weights.length];
    for (int node = 0; node < weights.length; node++) {
      successors.apply(node).forEach(later -> waitingFor[later]++);
    }
    PriorityQueue<Integer> ready =
        new PriorityQueue<>(
            (x, y) ->
                weights[x] == weights[y]
                    ? Integer.compare(x, y)
                    : Double.compare(weights[y], weights[x]));
    for (int node = 0; node < weights.length; node++) {
      if (waitingFor[node] == 0) {
        ready.add(node);
      }
    }
    int[] order = new int[weights.length];
    for (int i = 0; i < order.length; i++) {
      order[i] = ready.remove();
      for (int later : successors.apply(order[i])) {
        if (--waitingFor[later] == 0) {
          ready.add(later);
        }
      }
    }
    return order;
  }
}
