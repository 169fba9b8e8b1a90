package org.carpool.itests.experiment;

import java.util.Arrays;
import java.util.function.Function;
import java.util.function.Supplier;

/** Times work on inputs that are made afresh, outside the time, so that nothing is remembered. */
final class Stopwatch {
  /** Keeps results alive, so that the compiler cannot drop the work. */
  private static volatile Object kept;

  private Stopwatch() {}

  /** The median of some runs, in milliseconds. */
  static <T> double median(int runs, Supplier<T> input, Function<T, Object> work) {
    double[] millis = new double[runs];
    for (int run = 0; run < runs; run++) {
      T fresh = input.get();
      long start = System.nanoTime();
      kept = work.apply(fresh);
      millis[run] = (System.nanoTime() - start) / 1e6;
    }
    Arrays.sort(millis);
    return millis[runs / 2];
  }
}
