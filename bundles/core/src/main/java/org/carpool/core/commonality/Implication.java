package org.carpool.core.commonality;

import java.util.List;
import org.carpool.api.Type;
import org.carpool.api.Values;
import org.carpool.api.source.Comparison;

/** Decides whether comparisons imply one another. True means proved; false means unknown. */
public final class Implication {
  private Implication() {}

  /** Whether a row that passes all of the first comparisons passes all of the second. */
  public static boolean holds(List<Comparison> given, List<Comparison> wanted) {
    for (Comparison goal : wanted) {
      boolean proved = false;
      for (int i = 0; !proved && i < given.size(); i++) {
        proved = holds(given.get(i), goal);
      }
      if (!proved) {
        return false;
      }
    }
    return true;
  }

  /**
   * For example, {@code a = 7} implies {@code a >= 6}, and {@code a < 5} implies {@code a != 5}.
   */
  public static boolean holds(Comparison given, Comparison wanted) {
    if (!given.field().equals(wanted.field())
        || Values.isUnknown(wanted.value())
        || Type.of(given.value()).family() != Type.of(wanted.value()).family()) {
      return false;
    }
    // The two constants cut the values into five stretches: below both, the lesser, between, the
    // greater, above both. Each comparison is the same all along a stretch.
    int order = Integer.signum(Values.compare(given.value(), wanted.value()));
    for (int point = -2; point <= 2; point++) {
      if (given.operator().accepts(point - order) && !wanted.operator().accepts(point + order)) {
        return false;
      }
    }
    return true;
  }
}
