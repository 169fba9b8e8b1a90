package org.carpool.core.agent;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.carpool.api.CarpoolException;
import org.carpool.api.Names;
import org.carpool.core.agent.source.Roster;
import org.carpool.core.agent.source.Threads;
import org.carpool.core.catalog.Builtins;
import org.carpool.core.catalog.Catalog;
import org.carpool.core.catalog.LiveSource;
import org.carpool.core.invariant.Closure;
import org.carpool.core.invariant.ComputeDerivedInvariants;
import org.carpool.core.schedule.Engine;
import org.carpool.core.syntax.Invariant;
import org.carpool.core.syntax.Term;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Gives the engine a new catalog whenever sources or invariants change: at once with the given
 * invariants, and again when the background has derived more from them.
 */
final class Catalogs {
  private static final Logger LOG = LoggerFactory.getLogger(Catalogs.class);

  private record Given(Map<String, List<Invariant>> ofSources, List<Invariant> ofAgent) {
    List<Invariant> all() {
      return Stream.concat(ofSources.values().stream().flatMap(List::stream), ofAgent.stream())
          .toList();
    }
  }

  private final Engine engine;
  private final ComputeDerivedInvariants derivation;
  private final Map<String, List<Invariant>> files = new TreeMap<>();
  private Roster roster = new Roster(List.of(), Set.of(), Map.of(), Map.of());
  private Given given = new Given(Map.of(), List.of());

  /** What follows from {@link #given}; null until that is known. */
  private @Nullable Closure closure = new Closure(List.of(), List.of(), true);

  private boolean deriving;

  Catalogs(Engine engine, Path cache) {
    derivation = new ComputeDerivedInvariants(cache);
    this.engine = engine;
  }

  synchronized void sources(Roster sources) {
    roster = sources;
    changed();
  }

  /**
   * Takes the invariants of a file in {@code etc/}, or drops them.
   *
   * @throws CarpoolException if they would replace earlier ones, and do not fit a working source
   */
  synchronized void invariants(String file, @Nullable List<Invariant> invariants) {
    if (invariants == null) {
      files.remove(file);
    } else {
      Optional<String> fault = faults(invariants, false).findFirst();
      if (fault.isPresent() && files.containsKey(file)) {
        throw CarpoolException.badArgument(fault.get());
      }
      files.put(file, invariants);
    }
    changed();
  }

  private void changed() {
    Map<String, List<Invariant>> ofSources = new TreeMap<>();
    roster.live().forEach(source -> ofSources.put(source.name(), source.invariants()));
    Given now = new Given(ofSources, files.values().stream().flatMap(List::stream).toList());
    if (!now.equals(given)) {
      given = now;
      closure = null;
      if (!deriving) {
        deriving = true;
        Threads.named("derive", this::derive).start();
      }
    }
    publish();
  }

  private void publish() {
    List<Invariant> invariants = closure == null ? given.all() : closure.all();
    Catalog catalog;
    try {
      catalog = new Catalog(roster.live(), roster.coming(), roster.failed(), invariants);
    } catch (RuntimeException e) {
      LOG.error("The invariants cannot be used, so only identical calls are shared", e);
      catalog = new Catalog(roster.live(), roster.coming(), roster.failed(), List.of());
    }
    engine.publish(catalog);
  }

  private void derive() {
    Given input;
    Closure result;
    do {
      synchronized (this) {
        input = given;
      }
      try {
        result = derivation.apply(input.ofSources, input.ofAgent);
      } catch (RuntimeException | Error e) {
        LOG.error("No invariants could be derived; the given ones stay in use", e);
        result = new Closure(input.all(), List.of(), false);
      }
    } while (!adopt(input, result));
  }

  private synchronized boolean adopt(Given input, Closure result) {
    if (!input.equals(given)) {
      return false;
    }
    closure = result;
    deriving = false;
    notifyAll();
    publish();
    return true;
  }

  /** Waits until all that can be derived now has been. */
  synchronized Closure awaitClosure() throws InterruptedException {
    while (closure == null) {
      wait();
    }
    return closure;
  }

  synchronized Roster roster() {
    return roster;
  }

  /** Why some of the agent's invariants are of no use. */
  synchronized List<String> problems() {
    return faults(given.ofAgent, true).distinct().toList();
  }

  private Stream<String> faults(List<Invariant> invariants, boolean withUnknownSources) {
    Map<String, LiveSource> live = new HashMap<>();
    roster.live().forEach(source -> live.put(source.name(), source));
    Set<String> known = new HashSet<>(live.keySet());
    known.addAll(roster.coming());
    known.addAll(roster.failed().keySet());
    known.add(Builtins.NAME);
    List<String> faults = new ArrayList<>();
    for (Invariant invariant : invariants) {
      for (Term.Invocation call : invariant.calls().toList()) {
        LiveSource source = live.get(call.source());
        String fault = source == null ? null : source.mismatch(call);
        if (withUnknownSources && !known.contains(call.source())) {
          fault = Names.unknown(call.source(), known, "source");
        }
        if (fault != null) {
          faults.add(invariant.origin() + ": " + fault);
        }
      }
    }
    return faults.stream();
  }
}
