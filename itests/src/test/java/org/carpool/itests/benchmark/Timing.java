package org.carpool.itests.benchmark;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;

/** The times of a contender's runs, in milliseconds. */
final class Timing {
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

  Timing times(double factor) {
    Timing scaled = new Timing();
    millis.forEach(time -> scaled.millis.add(time * factor));
    return scaled;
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
