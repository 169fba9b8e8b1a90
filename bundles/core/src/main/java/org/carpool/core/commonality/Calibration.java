package org.carpool.core.commonality;

import org.carpool.api.source.Cost;

/**
 * Corrects one function's estimates by the times that its calls took. Round trips and work are
 * scaled apart, each in proportion to its share of the estimate that was wrong, so that a distant
 * database and a slow one are told apart. Updates race; losing one does no harm.
 */
public final class Calibration {
  /** What the engine itself spends on a round trip. */
  private static final double DISPATCH_MILLIS = 0.002;

  private static final double RATE = 0.15;
  private static final double MAX_ERROR = 4;
  private static final double MAX_SCALE = 10_000;

  private volatile double roundTripScale = 1;
  private volatile double workScale = 1;
  private volatile double typicalRows = 10;

  Cost correct(Cost stated, double rows) {
    return new Cost(
        (stated.roundTripMillis() + DISPATCH_MILLIS) * roundTripScale,
        stated.workMillis() * workScale,
        rows);
  }

  double typicalRows() {
    return typicalRows;
  }

  /** Learns from a round trip that was expected to cost one thing, and took another. */
  public void observe(Cost expected, double millis, double rowsPerCall) {
    double error = Math.log(bound(millis / expected.millis(), MAX_ERROR));
    double share = expected.roundTripMillis() / expected.millis();
    if (Double.isFinite(error * share)) {
      roundTripScale = bound(roundTripScale * Math.exp(RATE * error * share), MAX_SCALE);
      workScale = bound(workScale * Math.exp(RATE * error * (1 - share)), MAX_SCALE);
    }
    typicalRows = typicalRows * (1 - RATE) + rowsPerCall * RATE;
  }

  private static double bound(double factor, double most) {
    return Math.max(1 / most, Math.min(most, factor));
  }
}
