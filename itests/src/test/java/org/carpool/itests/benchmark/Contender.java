package org.carpool.itests.benchmark;

import java.util.List;

/**
 * One way to answer a workload. For a baseline, all that concerns one request alone is prepared.
 */
interface Contender {
  /** The answers' rows, in the order of the requests. A baseline may leave repeated rows in. */
  List<List<List<Object>>> run();

  /** Gets the next run ready, before its time starts. */
  default void prepare() {}

  /** What is timed: a run, and reading every cell of its answers. Returns how many are not null. */
  default long finish() {
    long cells = 0;
    for (List<List<Object>> answer : run()) {
      cells += read(answer);
    }
    return cells;
  }

  /** Every baseline answers with an ArrayList or a part of one, so that the compiler inlines it. */
  static int read(List<List<Object>> answer) {
    int cells = 0;
    for (int i = 0; i < answer.size(); i++) {
      List<Object> row = answer.get(i);
      for (int column = 0; column < row.size(); column++) {
        cells += row.get(column) == null ? 0 : 1;
      }
    }
    return cells;
  }
}
