package org.carpool.core.merge;

/**
 * The paper's DFMerge: grows one graph by its best neighbour, again and again. When no graph is
 * related to it any more, it starts anew from the best pair that is left.
 */
final class DfMerge {
  private DfMerge() {}

  static void run(ToDo toDo) {
    ToDo.Ranking starts = toDo.rankAll();
    for (ToDo.Bond start = starts.takeBest(); start != null; start = starts.takeBest()) {
      ToDo.Graph current = start.one;
      ToDo.Ranking neighbours = new ToDo.Ranking();
      current.bonds.values().forEach(neighbours::add);
      for (ToDo.Bond next = neighbours.takeBest(); next != null; next = neighbours.takeBest()) {
        toDo.merge(next, current, neighbours::add);
      }
    }
  }
}
