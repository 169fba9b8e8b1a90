package org.carpool.api.source;

/**
 * An estimate for one call. The engine corrects it by the times that it observes.
 *
 * @param roundTripMillis the part that any call pays, and a batch pays once
 * @param workMillis the rest: finding and sending the rows
 * @param rows how many rows come back
 */
public record Cost(double roundTripMillis, double workMillis, double rows) {
  public Cost {
    if (!(roundTripMillis >= 0 && workMillis >= 0 && rows >= 0)) {
      throw new IllegalArgumentException("a cost cannot be negative or NaN");
    }
  }

  public double millis() {
    return roundTripMillis + workMillis;
  }
}
