package org.carpool.core.schedule;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.carpool.api.source.Effect;
import org.carpool.api.source.Hints;
import org.carpool.core.catalog.Builtins;
import org.carpool.core.commonality.Callee;
import org.carpool.core.commonality.GroundCall;
import org.carpool.core.dispatch.Ask;
import org.carpool.core.dispatch.Dispatcher;
import org.carpool.core.merge.IntList;
import org.carpool.core.merge.Plan;
import org.carpool.core.merge.Strategy;
import org.jspecify.annotations.Nullable;

/**
 * Lets effects go in request order. A call waits while one on its target is in flight, or while an
 * earlier request could still write to its source, whose target is not known yet. The calls that
 * can go at one moment make one trip for each target, so a file is written once for them all.
 *
 * <p>A submission that also names other sources holds back only its own later requests, since
 * nobody else may be made to wait for those sources.
 */
final class EffectOrder {
  private static final Object EVERYONE = new Object();

  /** Within a request: in the order of the conjuncts, and then of the arguments. */
  private static final Comparator<Ask> WITHIN_REQUEST =
      Comparator.comparingInt(Ask::slot).thenComparing(Ask.BY_ARGUMENTS);

  private final Dispatcher dispatcher;

  @GuardedBy("this")
  private final Map<Long, Entry> entries = new TreeMap<>();

  @GuardedBy("this")
  private final Set<Object> targetsInFlight = new HashSet<>();

  /** How many entries have a wave that waits. */
  @GuardedBy("this")
  private int waiting;

  private static final class Entry {
    /** Stands for the requests that it was submitted with. */
    final Object party;

    /** Whom it holds back: its party, or everyone. */
    final Object reach;

    Set<String> laterSources;

    /** Null unless it waits here. */
    @Nullable Wave wave;

    Entry(Object party, Object reach, Set<String> laterSources) {
      this.party = party;
      this.reach = reach;
      this.laterSources = laterSources;
    }
  }

  /** A source that later requests within some reach may not write to yet. */
  private record Wall(Object reach, String source) {}

  /** The same of a target. */
  private record Claim(Object reach, Object target) {}

  EffectOrder(Dispatcher dispatcher) {
    this.dispatcher = dispatcher;
  }

  /** Takes the tickets of one submission, of which some write. */
  synchronized void enrol(List<Ticket> tickets) {
    Submission submission = tickets.get(0).submission;
    boolean namesOne = submission.isBatch() && namesOneSource(tickets);
    for (Ticket ticket : tickets) {
      if (ticket.linkage().effects() != 0 && !ticket.isDone()) {
        Object party = submission.isBatch() ? submission : ticket;
        boolean reachesAll = submission.isBatch() ? namesOne : namesOneSource(List.of(ticket));
        entries.put(
            ticket.number,
            new Entry(party, reachesAll ? EVERYONE : party, ticket.linkage().writtenBy(-1)));
      }
    }
  }

  private static boolean namesOneSource(List<Ticket> tickets) {
    return tickets.stream()
            .flatMap(ticket -> ticket.linkage().sources().stream())
            .filter(source -> !source.name().equals(Builtins.NAME))
            .distinct()
            .count()
        == 1;
  }

  /** Takes waves that write, each of one request. Their targets are known already. */
  void offer(List<Wave> waves) {
    synchronized (this) {
      for (Wave wave : waves) {
        Entry entry = entries.get(wave.cohort().tickets[0].number);
        if (entry != null) {
          waiting++;
          Evaluation evaluation = wave.cohort().evaluation();
          entry.laterSources = evaluation.linkage.writtenBy(evaluation.laterSlots());
          entry.wave = wave;
        }
      }
    }
    release();
  }

  void forget(Ticket ticket) {
    Entry entry;
    synchronized (this) {
      entry = entries.remove(ticket.number);
      waiting -= entry == null || entry.wave == null ? 0 : 1;
    }
    if (entry != null) {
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
    for (Wave wave : choose(byTarget)) {
      Batch batch = wave.cohort().batch();
      if (batch != null) {
        batch.depart(wave.cohort());
      }
    }
    byTarget.forEach((target, asks) -> dispatcher.write(trip(asks), asks, () -> finished(target)));
  }

  private synchronized List<Wave> choose(Map<Object, List<Ask>> byTarget) {
    List<Wave> chosen = new ArrayList<>();
    Set<Object> barriers = new HashSet<>();
    int unseen = waiting;
    for (Iterator<Entry> inOrder = entries.values().iterator(); unseen > 0; ) {
      Entry entry = inOrder.next();
      Wave wave = entry.wave;
      if (wave != null) {
        unseen--;
        boolean free = wave.asks().stream().allMatch(ask -> isFree(entry, ask, barriers, byTarget));
        for (Ask ask : wave.asks().stream().sorted(WITHIN_REQUEST).toList()) {
          if (free) {
            byTarget.computeIfAbsent(target(ask), unused -> new ArrayList<>()).add(ask);
          }
          if (!free || wave.terms().strategy() == Strategy.NONE) {
            barriers.add(new Claim(free ? EVERYONE : entry.reach, target(ask)));
          }
        }
        if (free) {
          chosen.add(wave);
          waiting--;
          entry.wave = null;
          if (entry.laterSources.isEmpty()) {
            inOrder.remove();
          }
        }
      }
      entry.laterSources.forEach(source -> barriers.add(new Wall(entry.reach, source)));
    }
    targetsInFlight.addAll(byTarget.keySet());
    return chosen;
  }

  private static Object target(Ask ask) {
    return requireNonNull(ask.call().target());
  }

  private synchronized boolean isFree(
      Entry entry, Ask ask, Set<Object> barriers, Map<Object, List<Ask>> byTarget) {
    Callee callee = ask.call().callee();
    List<Ask> before = byTarget.get(target(ask));
    for (Object reach : List.of(EVERYONE, entry.party)) {
      if (barriers.contains(new Wall(reach, callee.source()))
          || barriers.contains(new Claim(reach, target(ask)))) {
        return false;
      }
    }
    return !targetsInFlight.contains(target(ask))
        && (before == null || before.get(0).call().callee() == callee);
  }

  /** An idempotent call is left out only right after an identical one. */
  private static Plan.Trip trip(List<Ask> asks) {
    boolean idempotent =
        asks.get(0).call().callee().code() instanceof Effect effect && effect.idempotent();
    List<Plan.Fetch> fetches = new ArrayList<>();
    for (int i = 0; i < asks.size(); i++) {
      GroundCall call = asks.get(i).call();
      if (i == 0 || !idempotent || !call.equals(asks.get(i - 1).call())) {
        fetches.add(Plan.Fetch.of(call, new IntList(1)));
      }
      fetches.get(fetches.size() - 1).riders().get(0).demands().add(i);
    }
    return new Plan.Trip(fetches, Hints.none(), asks.get(0).call().cost());
  }
}
