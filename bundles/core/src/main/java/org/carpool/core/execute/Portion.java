package org.carpool.core.execute;

import java.util.List;
import org.carpool.api.source.Filter;
import org.jspecify.annotations.Nullable;

/**
 * The part of a shared result that one distinct call gets. All its identical asks have the same.
 */
final class Portion {
  /** Past this many rows, each ask does better with the indexes and its own comparisons. */
  private static final int MAX_LISTED = 256;

  final SharedResult result;

  /** Null if all rows are the call's. */
  final @Nullable Filter filter;

  private volatile @Nullable Tuples listed;

  Portion(SharedResult result, @Nullable Filter filter) {
    this.result = result;
    this.filter = filter;
  }

  /** The call's rows, in slot 0, listed once for all its asks; null if they may be many. */
  @Nullable Tuples listed(Ask ask) {
    Tuples known = listed;
    if (known == null) {
      Selection own = new Selection(ask, List.of());
      if (own.candidates() <= MAX_LISTED) {
        known = own.tuples(0, 1);
        listed = known;
      }
    }
    return known;
  }
}
