package org.carpool.core.merge;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.carpool.api.ErrorCode;
import org.carpool.api.Names;

/** How the graphs of a batch are merged: not at all, or by one of the paper's six heuristics. */
public enum Strategy {
  NONE,
  DF1,
  DF2,
  DF3,
  BF1,
  BF2,
  BF3;

  /** The paper's best. In our experiments the plans of all six cost the same to within 0.1%. */
  public static final Strategy DEFAULT = BF3;

  /**
   * Reads a name such as {@code bf3}.
   *
   * @throws CarpoolException {@code bad_argument} if there is no such strategy
   */
  public static Strategy parse(String name) {
    return values()[
        names().indexOf(Names.resolve(name, names(), "strategy", ErrorCode.BAD_ARGUMENT))];
  }

  public static List<String> names() {
    return Arrays.stream(values()).map(Strategy::toString).toList();
  }

  boolean isDepthFirst() {
    return this == DF1 || this == DF2 || this == DF3;
  }

  boolean weighsGain() {
    return this == DF3 || this == BF3;
  }

  /** What one commonality adds to the score of a pair of graphs. */
  double score(boolean equivalence, double gain) {
    if (weighsGain()) {
      return Math.max(0, gain);
    }
    return equivalence || this == DF2 || this == BF2 ? 1 : 0;
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
