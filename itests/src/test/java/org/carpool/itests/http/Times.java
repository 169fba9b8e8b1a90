package org.carpool.itests.http;

import java.util.Locale;
import java.util.stream.LongStream;

/** Measured durations. */
final class Times {
  private final long[] nanos;

  Times(LongStream nanos) {
    this.nanos = nanos.sorted().toArray();
  }

  /** The milliseconds that the given share of them does not exceed; NaN if there are none. */
  double quantile(double share) {
    return nanos.length == 0 ? Double.NaN : nanos[(int) Math.ceil(share * nanos.length) - 1] / 1e6;
  }

  @Override
  public String toString() {
    return String.format(
        Locale.ROOT,
        "p50 %.1f ms, p99 %.1f ms, most %.1f ms, of %d",
        quantile(0.5),
        quantile(0.99),
        quantile(1),
        nanos.length);
  }
}
