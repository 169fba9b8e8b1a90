package org.carpool.core.agent.watch;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;

/**
 * Says which items are due. Each is due at every multiple of its interval, whenever it was added,
 * so that items with related intervals are due together. Missed multiples are not made up for.
 */
final class Schedule<T> {
  private final Map<Long, Beat<T>> byInterval = new HashMap<>();
  private final TreeSet<Beat<T>> byTime =
      new TreeSet<>(
          Comparator.<Beat<T>>comparingLong(beat -> beat.next)
              .thenComparingLong(beat -> beat.interval));

  /** Adds an item that is first due at the next multiple after {@code now}. */
  void add(T item, long interval, long now) {
    Beat<T> beat = byInterval.get(interval);
    if (beat == null) {
      beat = new Beat<>(interval);
      byInterval.put(interval, beat);
      advance(beat, now);
    }
    beat.items.add(item);
  }

  void remove(T item, long interval) {
    Beat<T> beat = byInterval.get(interval);
    if (beat != null && beat.items.remove(item) && beat.items.isEmpty()) {
      byInterval.remove(interval);
      byTime.remove(beat);
    }
  }

  /** When something is next due; {@link Long#MAX_VALUE} if there are no items. */
  long next() {
    return byTime.isEmpty() ? Long.MAX_VALUE : byTime.first().next;
  }

  /** Takes what is due. The same items always come in the same order. */
  List<T> take(long now) {
    List<Beat<T>> due = new ArrayList<>();
    while (next() <= now) {
      due.add(byTime.pollFirst());
    }
    due.sort(Comparator.comparingLong(beat -> beat.interval));
    List<T> items = new ArrayList<>();
    for (Beat<T> beat : due) {
      items.addAll(beat.items);
      advance(beat, now);
    }
    return items;
  }

  private void advance(Beat<T> beat, long now) {
    beat.next = (now / beat.interval + 1) * beat.interval;
    byTime.add(beat);
  }

  private static final class Beat<T> {
    final long interval;
    final Set<T> items = new LinkedHashSet<>();
    long next;

    Beat(long interval) {
      this.interval = interval;
    }
  }
}
