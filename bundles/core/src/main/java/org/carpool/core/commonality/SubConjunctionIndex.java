package org.carpool.core.commonality;

import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The second phase of Improved-CSI: finds, among the sub-conjunctions added so far, one that is
 * equivalent to a given one or implied by it. Equal ones are found by hash; implied ones among the
 * few latest of the same shape. Safe for many threads.
 *
 * @param <T> what is kept with a sub-conjunction, such as its rows
 */
public final class SubConjunctionIndex<T> {
  private static final int CANDIDATES = 4;

  private final Map<SubConjunction, T> equal = new ConcurrentHashMap<>();
  private final Map<Object, List<SubConjunction>> latest = new ConcurrentHashMap<>();

  /** What was kept with an equal sub-conjunction, or null. */
  public @Nullable T equivalent(SubConjunction wanted) {
    return equal.get(wanted);
  }

  /**
   * What was kept with a sub-conjunction that contains the given one and is worth using, or null.
   */
  public @Nullable T containing(SubConjunction wanted, Rules rules, Predicate<T> worthwhile) {
    for (SubConjunction candidate : latest.getOrDefault(wanted.shape(), List.of())) {
      T kept = equal.get(candidate);
      if (kept != null && worthwhile.test(kept) && wanted.impliesSimilar(candidate, rules)) {
        return kept;
      }
    }
    return null;
  }

  /** Adds one that was computed from scratch. */
  public void add(SubConjunction conjunction, T kept) {
    equal.put(conjunction, kept);
    latest.merge(
        conjunction.shape(),
        List.of(conjunction),
        (before, added) ->
            Stream.concat(added.stream(), before.stream()).limit(CANDIDATES).toList());
  }
}
