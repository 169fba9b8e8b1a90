package org.carpool.itests.benchmark;

import java.lang.management.CompilationMXBean;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.locks.LockSupport;

/** The times of a contender's runs, in milliseconds. */
final class Timing {
  private static final Duration WARM_UP_STEP = Duration.ofMillis(300);
  private static final double QUIET_SHARE = 0.05;

  private final List<Double> millis = new ArrayList<>();

  /** Runs something at least once, and until the time is up, and notes each run. */
  void repeat(Runnable run, Duration time) {
    long end = System.nanoTime() + time.toNanos();
    do {
      long start = System.nanoTime();
      run.run();
      millis.add((System.nanoTime() - start) / 1e6);
    } while (System.nanoTime() < end);
  }

  /** Runs something until the JIT compiler has little left to do for it, or the time is up. */
  static void warmUp(Runnable run, Duration limit) {
    CompilationMXBean compiler = ManagementFactory.getCompilationMXBean();
    long end = System.nanoTime() + limit.toNanos();
    for (int quiet = 0; quiet < 2 && System.nanoTime() < end; ) {
      long start = System.nanoTime();
      long compiled = compiler.getTotalCompilationTime();
      new Timing().repeat(run, WARM_UP_STEP);
      double share =
          1e6 * (compiler.getTotalCompilationTime() - compiled) / (System.nanoTime() - start);
      quiet = share < QUIET_SHARE ? quiet + 1 : 0;
      // On few cores, the compiler catches up only in a pause.
      LockSupport.parkNanos(quiet == 0 ? WARM_UP_STEP.toNanos() / 3 : 0);
    }
  }

  Timing times(double factor) {
    Timing scaled = new Timing();
    millis.forEach(time -> scaled.millis.add(time * factor));
    return scaled;
  }

  int runs() {
    return millis.size();
  }

  double median() {
    return quantile(0.5);
  }

  private double quantile(double share) {
    Collections.sort(millis);
    return millis.get((int) Math.round(share * (millis.size() - 1)));
  }

  /** Three significant digits at most. */
  static String figure(double number) {
    return String.format(
        Locale.ROOT, number >= 99.5 ? "%,.0f" : number >= 0.995 ? "%.1f" : "%.2f", number);
  }

  /** The median, and half the distance between the quartiles as a share of it. */
  @Override
  public String toString() {
    return figure(median())
        + " ±"
        + Math.round(50 * (quantile(0.75) - quantile(0.25)) / median())
        + "%";
  }
}
