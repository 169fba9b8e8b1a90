package org.carpool.core.agent;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.carpool.api.source.Source;
import org.carpool.core.agent.source.Roster;
import org.carpool.core.catalog.Builtins;
import org.carpool.core.catalog.LiveSource;
import org.carpool.core.invariant.Closure;
import org.carpool.core.invariant.check.CheckInvariants;
import org.carpool.core.invariant.check.CheckMerging;
import org.carpool.core.invariant.check.LiveSources;
import org.carpool.core.invariant.check.Verdict;
import org.carpool.core.syntax.Invariant;

/** What {@code carpool invariants} prints. */
final class InvariantReport {
  private InvariantReport() {}

  /** The invariants in their language, with all else as comments. */
  static List<String> list(Closure closure, boolean withDerived) {
    List<String> lines = new ArrayList<>();
    closure
        .given()
        .forEach(invariant -> lines.add("# " + invariant.origin() + "\n" + invariant + ";"));
    if (withDerived) {
      lines.add(
          "\n# " + closure.derived().size() + " derived from these " + closure.given().size());
      closure.derived().forEach(derived -> lines.add(derived.toString()));
      if (!closure.complete()) {
        lines.add("# The derivation stopped at its budget. Some sharing may be missed.");
      }
    }
    return lines;
  }

  /** Tests invariants one by one and then each source's merging, and tells whether none failed. */
  static boolean check(List<Invariant> invariants, Roster roster, Consumer<String> report) {
    Map<String, Source> sources = new HashMap<>(Map.of(Builtins.NAME, new Builtins()));
    roster.live().forEach(source -> sources.put(source.name(), source.source()));
    LiveSources live = new LiveSources(sources, roster.callsPerSecond());
    CheckInvariants check = new CheckInvariants(live);
    List<Verdict.Outcome> outcomes = new ArrayList<>();
    // The agent's own come first: they are the likeliest to be false.
    Comparator<Invariant> order = Comparator.comparing(each -> !each.origin().startsWith("etc/"));
    for (Invariant invariant : invariants.stream().sorted(order).toList()) {
      if (Thread.currentThread().isInterrupted()) {
        return false;
      }
      Verdict verdict = check.check(invariant);
      outcomes.add(verdict.outcome());
      report.accept(verdict.toString());
    }
    for (LiveSource source : roster.live()) {
      CheckMerging.check(live, source.name(), source.invariants())
          .ifPresent(
              merging -> {
                outcomes.add(merging.outcome());
                report.accept(merging.toString());
              });
    }
    report.accept(Verdict.summary(outcomes));
    return !Thread.currentThread().isInterrupted()
        && outcomes.stream().noneMatch(Verdict.Outcome::isFailure);
  }
}
