package org.carpool.core.execute;

import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.LongAdder;

/** Collects the {@link Statistics}. A source's counts outlive its being replaced. */
final class Counters {
  final LongAdder requests = new LongAdder();
  final LongAdder failed = new LongAdder();
  final LongAdder joinsReused = new LongAdder();
  final LongAdder planNanos = new LongAdder();
  private final LongAdder busyNanos = new LongAdder();
  private final AtomicInteger inFlight = new AtomicInteger();
  private final Map<String, OfSource> sources = new ConcurrentHashMap<>();
  private volatile long busySince;

  /** The counts of one source. */
  static final class OfSource {
    final LongAdder asked = new LongAdder();
    final LongAdder made = new LongAdder();
    final LongAdder rows = new LongAdder();
  }

  OfSource of(String source) {
    return sources.computeIfAbsent(source, unused -> new OfSource());
  }

  /** Counts requests in, and returns how many were in flight before. */
  int enter(int count, long now) {
    requests.add(count);
    int before = inFlight.getAndAdd(count);
    if (before == 0) {
      busySince = now;
    }
    return before;
  }

  void leave() {
    long since = busySince;
    if (inFlight.decrementAndGet() == 0) {
      busyNanos.add(System.nanoTime() - since);
    }
  }

  int inFlight() {
    return inFlight.get();
  }

  Statistics snapshot(long heldBytes) {
    Map<String, Statistics.Traffic> traffic = new TreeMap<>();
    sources.forEach(
        (name, counts) ->
            traffic.put(
                name,
                new Statistics.Traffic(counts.asked.sum(), counts.made.sum(), counts.rows.sum())));
    int open = inFlight.get();
    long busy = busyNanos.sum() + (open > 0 ? System.nanoTime() - busySince : 0);
    long plan = planNanos.sum();
    return new Statistics(
        requests.sum(),
        failed.sum(),
        plan / 1e6,
        Math.max(0, busy - plan) / 1e6,
        open,
        heldBytes,
        joinsReused.sum(),
        traffic);
  }
}
