package org.carpool.core.merge;

import org.carpool.api.source.Cost;
import org.carpool.api.source.Filter;
import org.jspecify.annotations.Nullable;

/**
 * The paper's costs and gains, in milliseconds. A plan costs what its calls cost, plus {@code eval}
 * for each distinct call that is picked from another's rows. A gain is the change in that sum, so
 * no saving counts twice.
 */
public final class CostModel {
  private static final double RIDE_MILLIS = 0.0005;
  private static final double SCAN_MILLIS_PER_ROW = 0.00001;
  private static final double INDEX_MILLIS_PER_ROW = 0.00005;

  private final double millisPerRow;

  /** The model for so many distinct calls: a few scan a shared result, and many share an index. */
  public CostModel(int calls) {
    millisPerRow = Math.min(SCAN_MILLIS_PER_ROW, INDEX_MILLIS_PER_ROW / Math.max(1, calls));
  }

  /** The paper's {@code cost(eval(χi, χj))}, for a host with so many rows. */
  public double eval(double hostRows) {
    return RIDE_MILLIS + hostRows * millisPerRow;
  }

  /** As {@link #eval(double)}, but a filter that no index helps has to look at every row. */
  double eval(double hostRows, @Nullable Filter filter) {
    boolean scans =
        filter != null && filter.predicate().isPresent() && filter.comparisons().isEmpty();
    return scans ? RIDE_MILLIS + hostRows * SCAN_MILLIS_PER_ROW : eval(hostRows);
  }

  /** What a call costs together with the calls that ride on it. */
  public double total(Cost host, int riders) {
    return host.millis() + riders * eval(host.rows());
  }

  /** The paper's gain of answering a call from one that contains it, and is made anyway. */
  public static double impliedGain(double cost, double eval) {
    return cost - eval;
  }
}
