package org.carpool.core.execute;

import java.util.ArrayList;
import java.util.List;

/** The runs that have not ended, with the earliest of their deadlines. */
final class LiveRuns {
  private final List<Run> runs = new ArrayList<>();
  private long earliest;

  synchronized void addAll(List<Run> added) {
    for (Run run : added) {
      earliest = runs.isEmpty() || run.deadline - earliest < 0 ? run.deadline : earliest;
      run.livePlace = runs.size();
      runs.add(run);
    }
  }

  synchronized void remove(Run run) {
    Run last = runs.remove(runs.size() - 1);
    if (last != run) {
      runs.set(run.livePlace, last);
      last.livePlace = run.livePlace;
    }
  }

  synchronized List<Run> all() {
    return List.copyOf(runs);
  }

  /** The runs whose deadline has passed. */
  synchronized List<Run> expired(long now) {
    if (runs.isEmpty() || now - earliest < 0) {
      return List.of();
    }
    List<Run> expired = new ArrayList<>();
    earliest = now + Limits.FOREVER.toNanos();
    for (Run run : runs) {
      if (now - run.deadline >= 0) {
        expired.add(run);
      } else if (run.deadline - earliest < 0) {
        earliest = run.deadline;
      }
    }
    return expired;
  }
}
