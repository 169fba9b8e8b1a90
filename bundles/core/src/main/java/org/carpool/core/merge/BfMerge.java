package org.carpool.core.merge;

/**
 * The paper's BFMerge: merges the best pair of graphs, again and again. It takes the pair from a
 * priority queue of related graphs, and stops when none are related.
 */
final class BfMerge {
  private BfMerge() {}

  static void run(ToDo toDo) {
    ToDo.Ranking pairs = toDo.rankAll();
    for (ToDo.Bond best = pairs.takeBest(); best != null; best = pairs.takeBest()) {
      // Moving the fewer bonds keeps the whole run near n log n.
      ToDo.Graph larger = best.one.bonds.size() >= best.other.bonds.size() ? best.one : best.other;
      toDo.merge(best, larger, pairs::add);
    }
  }
}
