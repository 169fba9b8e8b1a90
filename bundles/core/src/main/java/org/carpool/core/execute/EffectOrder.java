package org.carpool.core.execute;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.carpool.api.source.Hints;
import org.carpool.core.commonality.Callee;
import org.carpool.core.merge.IntList;
import org.carpool.core.merge.Plan;
import org.carpool.core.merge.Strategy;

/**
 * Lets effects go in request order. A call waits while one on its target is in flight, or while an
 * earlier request could still write to its source, whose target is not known yet. The calls that
 * can go at one moment make one trip for each target, so a file is written once for them all.
 */
final class EffectOrder {
  private final Scheduler scheduler;
  private final Map<Long, Entry> entries = new TreeMap<>();
  private final Set<Object> targetsInFlight = new HashSet<>();

  /** How many entries have a wave that waits. */
  private int waiting;

  private static final class Entry {
    final Run run;
    Set<String> laterSources;

    /** The target of each ask of its wave; none unless that waits here. */
    List<Object> targets = List.of();

    Entry(Run run) {
      this.run = run;
      this.laterSources = run.laterEffectSources();
    }
  }

  EffectOrder(Scheduler scheduler) {
    this.scheduler = scheduler;
  }

  synchronized void enrol(Run run) {
    if (!run.isDone()) {
      entries.put(run.number, new Entry(run));
    }
  }

  /** Takes runs whose next wave writes. Their targets are known already. */
  void offer(List<Run> runs) {
    synchronized (this) {
      for (Run run : runs) {
        Entry entry = entries.get(run.number);
        if (entry != null) {
          waiting++;
          entry.laterSources = run.laterEffectSources();
          entry.targets =
              run.asks().stream().map(ask -> requireNonNull(ask.call().target())).toList();
        }
      }
    }
    release();
  }

  void forget(Run run) {
    boolean known;
    synchronized (this) {
      Entry entry = entries.remove(run.number);
      known = entry != null;
      waiting -= entry == null || entry.targets.isEmpty() ? 0 : 1;
    }
    if (known) {
      release();
    }
  }

  private void finished(Object target) {
    synchronized (this) {
      targetsInFlight.remove(target);
    }
    release();
  }

  private void release() {
    Map<Object, List<Ask>> byTarget = new LinkedHashMap<>();
    List<Run> chosen = choose(byTarget);
    for (Run run : chosen) {
      run.depart();
      if (run.batch != null) {
        run.batch.depart(List.of(run));
      }
    }
    byTarget.forEach(
        (target, asks) -> scheduler.dispatcher.write(trip(asks), asks, () -> finished(target)));
  }

  private synchronized List<Run> choose(Map<Object, List<Ask>> byTarget) {
    List<Run> chosen = new ArrayList<>();
    Set<String> walls = new HashSet<>();
    Set<Object> blocked = new HashSet<>();
    int unseen = waiting;
    for (Iterator<Entry> inOrder = entries.values().iterator(); unseen > 0; ) {
      Entry entry = inOrder.next();
      unseen -= entry.targets.isEmpty() ? 0 : 1;
      if (!entry.targets.isEmpty() && isFree(entry, walls, blocked, byTarget)) {
        chosen.add(entry.run);
        waiting--;
        for (int i = 0; i < entry.targets.size(); i++) {
          byTarget
              .computeIfAbsent(entry.targets.get(i), unused -> new ArrayList<>())
              .add(entry.run.asks().get(i));
        }
        if (entry.run.strategy == Strategy.NONE) {
          blocked.addAll(entry.targets);
        }
        entry.targets = List.of();
        if (entry.laterSources.isEmpty()) {
          inOrder.remove();
        }
      }
      blocked.addAll(entry.targets);
      walls.addAll(entry.laterSources);
    }
    targetsInFlight.addAll(byTarget.keySet());
    return chosen;
  }

  private boolean isFree(
      Entry entry, Set<String> walls, Set<Object> blocked, Map<Object, List<Ask>> byTarget) {
    Callee callee = entry.run.asks().get(0).call().callee();
    for (Object target : entry.targets) {
      List<Ask> before = byTarget.get(target);
      if (blocked.contains(target)
          || targetsInFlight.contains(target)
          || (before != null && before.get(0).call().callee() != callee)) {
        return false;
      }
    }
    return !walls.contains(callee.source());
  }

  /** Identical calls are made once only if they are idempotent. */
  private static Plan.Trip trip(List<Ask> asks) {
    boolean idempotent = asks.get(0).run.isIdempotent(asks.get(0).slot);
    Map<Object, Plan.Fetch> fetches = new LinkedHashMap<>();
    for (int i = 0; i < asks.size(); i++) {
      Ask ask = asks.get(i);
      Plan.Fetch fetch =
          fetches.computeIfAbsent(
              idempotent ? ask.call() : ask, unused -> Plan.Fetch.of(ask.call(), new IntList(1)));
      fetch.riders().get(0).demands().add(i);
    }
    return new Plan.Trip(List.copyOf(fetches.values()), Hints.none(), asks.get(0).call().cost());
  }
}
