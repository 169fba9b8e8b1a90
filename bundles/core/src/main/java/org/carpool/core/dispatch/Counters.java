package org.carpool.core.dispatch;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import com.google.errorprone.annotations.concurrent.GuardedBy;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;

/**
 * Collects {@link Statistics}: the engine's, or a batch's tally. A source's counts outlive its
 * being replaced.
 */
public final class Counters {
  private final LongAdder requests = new LongAdder();
  private final LongAdder failed = new LongAdder();
  private final LongAdder joinsReused = new LongAdder();
  private final Stopwatch busy = new Stopwatch();
  private final Stopwatch planning = new Stopwatch();
  private final Map<String, OfSource> sources = new ConcurrentHashMap<>();

  /** The counts of one source. */
  static final class OfSource {
    final LongAdder asked = new LongAdder();
    final LongAdder made = new LongAdder();
    final LongAdder rows = new LongAdder();
  }

  /** Runs while any of several activities does, so time in parallel counts once. */
  private static final class Stopwatch {
    @GuardedBy("this")
    private int active;

    @GuardedBy("this")
    private long nanos;

    /** Adds or removes activities, and returns how many there were before. */
    synchronized int add(int count) {
      int before = active;
      active += count;
      if ((before == 0) != (active == 0)) {
        nanos += before == 0 ? -System.nanoTime() : System.nanoTime();
      }
      return before;
    }

    synchronized double millis() {
      return (active == 0 ? nanos : nanos + System.nanoTime()) / 1e6;
    }
  }

  OfSource of(String source) {
    OfSource known = sources.get(source);
    return known != null ? known : sources.computeIfAbsent(source, unused -> new OfSource());
  }

  /** Lists a source, even if it is never called. */
  public void list(String source) {
    sources.putIfAbsent(source, new OfSource());
  }

  /** These counters, and a tally if there is one. */
  public List<Counters> and(@Nullable Counters tally) {
    return tally == null ? List.of(this) : List.of(this, tally);
  }

  /** These counters, and each tally of some asks once. */
  List<Counters> andTalliesOf(List<Ask> asks) {
    List<Counters> all = new ArrayList<>(2);
    all.add(this);
    for (int i = 0; i < asks.size(); i++) {
      Counters tally = asks.get(i).waiter().terms().tally();
      if (tally != null && !all.contains(tally)) {
        all.add(tally);
      }
    }
    return all;
  }

  /** Counts requests in, and returns how many were in flight before. */
  @CanIgnoreReturnValue
  public int enter(int count) {
    requests.add(count);
    return busy.add(count);
  }

  public void leave(int count, int failures) {
    failed.add(failures);
    busy.add(-count);
  }

  public int inFlight() {
    return busy.add(0);
  }

  public void beginPlanning() {
    planning.add(1);
  }

  public void endPlanning() {
    planning.add(-1);
  }

  public void noteReusedJoin() {
    joinsReused.increment();
  }

  public Statistics snapshot(long heldBytes) {
    Map<String, Statistics.Traffic> traffic = new TreeMap<>();
    sources.forEach(
        (name, counts) ->
            traffic.put(
                name,
                new Statistics.Traffic(counts.asked.sum(), counts.made.sum(), counts.rows.sum())));
    double plan = planning.millis();
    return new Statistics(
        requests.sum(),
        failed.sum(),
        plan,
        Math.max(0, busy.millis() - plan),
        inFlight(),
        heldBytes,
        joinsReused.sum(),
        traffic);
  }
}
