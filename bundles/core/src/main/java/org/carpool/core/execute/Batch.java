package org.carpool.core.execute;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.carpool.api.source.Arguments;
import org.carpool.core.commonality.Callee;
import org.carpool.core.commonality.GroundCall;

/**
 * Keeps requests that were submitted together in step, so that the calls of each wave meet in one
 * sharing step. Reads wait for stragglers only so long. Effects wait for every read that does not
 * depend on an effect, so that none of those sees them.
 */
final class Batch {
  private static final long MIN_PATIENCE_NANOS = 250_000_000;

  private final boolean hasEffects;
  private final long started = System.nanoTime();
  private List<Run> reading = new ArrayList<>();
  private List<Run> writing = new ArrayList<>();
  private long waitingSince;
  private final Map<Callee, Map<Arguments, GroundCall>> calls = new ConcurrentHashMap<>();

  /** The runs that may still bring a wave. */
  private int away;

  private int unended;

  Batch(List<Run> runs) {
    hasEffects = runs.stream().anyMatch(Run::hasEffects);
    synchronized (this) {
      runs.forEach(run -> run.batch = this);
      unended = (int) runs.stream().filter(run -> !run.isDone()).count();
      depart(runs);
    }
  }

  /** The dependent calls that its requests have made of a function, by their arguments as given. */
  Map<Arguments, GroundCall> callsOf(Callee callee) {
    return calls.computeIfAbsent(callee, unused -> new ConcurrentHashMap<>());
  }

  /** Expects runs back, but for those whose last wave this is. */
  synchronized void depart(List<Run> runs) {
    for (Run run : runs) {
      if (!run.away && !run.isDone() && (hasEffects || mayReturn(run))) {
        run.away = true;
        away++;
      }
    }
  }

  private static boolean mayReturn(Run run) {
    return !run.hasBegun()
        || !run.evaluation().isLastWave()
        || run.evaluation().asking().anyDeferrable;
  }

  /**
   * Takes a run whose next wave is ready, and returns those that go on now.
   *
   * @param hurry whether memory is too tight for reads to wait with their rows
   */
  synchronized List<Run> arrive(Run run, boolean hurry) {
    if (run.isWriting()) {
      writing.add(run);
    } else {
      waitingSince = reading.isEmpty() ? System.nanoTime() : waitingSince;
      reading.add(run);
    }
    uncount(run);
    return away == 0 || hurry ? release() : List.of();
  }

  /** Takes a run that has ended, and returns those that go on now. */
  synchronized List<Run> leave(Run run) {
    unended--;
    return uncount(run) && away == 0 ? release() : List.of();
  }

  /** The reads that have waited longer than it took them to get here. */
  synchronized List<Run> overdue(long now) {
    boolean late =
        !reading.isEmpty()
            && now - waitingSince > Math.max(MIN_PATIENCE_NANOS, waitingSince - started);
    return late ? release() : List.of();
  }

  private boolean uncount(Run run) {
    boolean counted = run.away;
    away -= counted ? 1 : 0;
    run.away = false;
    return counted;
  }

  /** Writers count as away only once their turn has come: one may be waiting for another here. */
  private List<Run> release() {
    List<Run> released = reading;
    reading = new ArrayList<>();
    depart(released);
    released.removeIf(Run::isDone);
    if (released.isEmpty() && away == 0) {
      released = writing;
      writing = new ArrayList<>();
    }
    return released;
  }

  /** Whether no run waits here, and none can come back. Writers that wait their turn can. */
  synchronized boolean isOver() {
    return away == 0 && reading.isEmpty() && writing.isEmpty() && (!hasEffects || unended <= 0);
  }
}
