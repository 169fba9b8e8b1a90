package org.carpool.itests.benchmark;

import java.lang.management.CompilationMXBean;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.locks.LockSupport;
import java.util.function.LongSupplier;

/** The times of a contender's runs, in milliseconds. */
final class Timing {
  private static final Duration WARM_UP_STEP = Duration.ofMillis(300);
  private static final double QUIET_SHARE = 0.05;

  /** A compilation is counted only when it ends, and a large one takes over a second. */
  private static final int QUIET_STEPS = 5;

  private final List<Double> millis = new ArrayList<>();

  /** Keeps the compiler from dropping what is timed. */
  private long cells;

  /** Runs a contender at least once, and until the time is up, and notes each run. */
  Timing repeat(Contender contender, Duration time) {
    long end = System.nanoTime() + time.toNanos();
    do {
      contender.prepare();
      once(contender::finish);
    } while (System.nanoTime() < end);
    return this;
  }

  void once(LongSupplier run) {
    long start = System.nanoTime();
    cells += run.getAsLong();
    add((System.nanoTime() - start) / 1e6);
  }

  void add(double time) {
    millis.add(time);
  }

  /** Runs something until the JIT compiler has little left to do for it, or the time is up. */
  static void warmUpBy(Runnable run, Duration limit) {
    CompilationMXBean compiler = ManagementFactory.getCompilationMXBean();
    long end = System.nanoTime() + limit.toNanos();
    for (int quiet = 0; quiet < QUIET_STEPS && System.nanoTime() < end; ) {
      long start = System.nanoTime();
      long compiled = compiler.getTotalCompilationTime();
      do {
        run.run();
      } while (System.nanoTime() - start < WARM_UP_STEP.toNanos());
      double share =
          1e6 * (compiler.getTotalCompilationTime() - compiled) / (System.nanoTime() - start);
      quiet = share < QUIET_SHARE ? quiet + 1 : 0;
      // On few cores, the compiler catches up only in a pause.
      LockSupport.parkNanos(quiet == 0 ? WARM_UP_STEP.toNanos() / 3 : 0);
    }
  }

  static void warmUp(Contender contender, Duration limit) {
    warmUpBy(() -> new Timing().repeat(contender, Duration.ZERO), limit);
  }

  /** Its median as a multiple of another's; a dash if there is none. */
  String over(Timing other) {
    return other == null ? "–" : String.format(Locale.ROOT, "%.2f", median() / other.median());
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
