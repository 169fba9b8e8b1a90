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

  /** The factors by which stated costs are corrected at some moment. */
  public record Scales(double roundTrip, double work) {}

  private volatile Scales scales = new Scales(1, 1);
  private volatile double typicalRows = 10;

  public Scales scales() {
    return scales;
  }

  Cost correct(Cost stated, double rows) {
    Scales now = scales;
    return new Cost(
        (stated.roundTripMillis() + DISPATCH_MILLIS) * now.roundTrip(),
        stated.workMillis() * now.work(),
        rows);
  }

  double typicalRows() {
    return typicalRows;
  }

  /**
   * Learns from a round trip. Its error is taken against the present scales: the many trips of one
   * plan would otherwise each correct the same old error again.
   *
   * @param then the scales under which it was expected to cost so much
   */
  public void observe(Cost expected, Scales then, double millis, double rowsPerCall) {
    Scales now = scales;
    double roundTrip = expected.roundTripMillis() * now.roundTrip() / then.roundTrip();
    double total = roundTrip + expected.workMillis() * now.work() / then.work();
    double step = RATE * Math.log(bound(millis / total, MAX_ERROR));
    double share = roundTrip / total;
    if (Double.isFinite(step * share)) {
      scales =
          new Scales(
              bound(now.roundTrip() * Math.exp(step * share), MAX_SCALE),
              bound(now.work() * Math.exp(step * (1 - share)), MAX_SCALE));
    }
    typicalRows = typicalRows * (1 - RATE) + rowsPerCall * RATE;
  }

  private static double bound(double factor, double most) {
    return Math.max(1 / most, Math.min(most, factor));
  }
}
