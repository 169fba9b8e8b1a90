package org.carpool.core.invariant.check;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.carpool.api.Row;
import org.carpool.api.source.Filter;
import org.jspecify.annotations.Nullable;

/** Checks that a call's filter picks exactly its rows from those of a call that contains it. */
public final class CheckFilter {
  private CheckFilter() {}

  /** Says what is wrong with the narrow call's filter; nothing if it is right, or there is none. */
  public static Optional<String> fault(
      Probe narrow, List<@Nullable Object> own, Probe wide, List<@Nullable Object> superset) {
    Filter filter;
    List<@Nullable Object> picked = new ArrayList<>();
    try {
      filter = narrow.read().filter(narrow.arguments()).orElse(null);
      if (filter == null || !superset.stream().allMatch(Row.class::isInstance)) {
        return Optional.empty();
      }
      for (Object row : superset) {
        if (row instanceof Row record && filter.test(record)) {
          picked.add(record);
        }
      }
    } catch (RuntimeException e) {
      return Optional.of(
          "the filter of " + narrow + " fails on the rows of " + wide + ": " + e.getMessage());
    }
    Tally actual = Tally.of(own);
    Tally kept = Tally.of(picked);
    String subject = "the filter of " + narrow + ", [" + filter + "], ";
    String what =
        narrow.equals(wide) ? "what the filter keeps of them" : "what the filter keeps of " + wide;
    return actual
        .surplus("the call's rows", kept, what)
        .map(row -> subject + "drops too much: " + row)
        .or(
            () ->
                kept.surplus(what, actual, "the call's rows")
                    .map(row -> subject + "keeps too much: " + row));
  }
}
