package org.carpool.testkit;

import static org.junit.jupiter.api.Assertions.fail;

import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import org.carpool.api.agent.Answer;
import org.carpool.api.agent.Request;
import org.carpool.core.catalog.Catalog;
import org.carpool.core.catalog.LiveSource;
import org.carpool.core.invariant.Closure;
import org.carpool.core.invariant.ComputeDerivedInvariants;
import org.carpool.core.invariant.check.CheckFilter;
import org.carpool.core.invariant.check.Probe;
import org.carpool.core.invariant.check.Tally;
import org.carpool.core.invariant.check.Verdict;
import org.carpool.core.merge.Strategy;
import org.carpool.core.schedule.Engine;
import org.carpool.core.schedule.Limits;
import org.jspecify.annotations.Nullable;

/** Checks what lets one call serve another: invariants and filters, and then the two together. */
final class CheckSharing {
  private static final String FILTER_ADVICE =
      "A filter has to pick exactly its call's rows, so look at its bounds. It compares as Operator does:"
          + " exactly, in letter case and spaces too. Where the source compares otherwise, give no filter.";

  private CheckSharing() {}

  static void invariants(Subject subject) {
    report(
        subject,
        Verdict.Outcome.REFUTED,
        "A false invariant gives wrong answers. Tighten its condition to rule these values out, or remove it.");
    report(
        subject,
        Verdict.Outcome.UNTRIED,
        "Add sample calls that meet the condition and have rows.");
  }

  static void filters(Subject subject) {
    subject
        .probes()
        .forEach(
            (probe, rows) ->
                CheckFilter.fault(probe, rows, probe, rows)
                    .ifPresent(fault -> fail(fault + "\n" + FILTER_ADVICE)));
    report(subject, Verdict.Outcome.WRONG_FILTER, FILTER_ADVICE);
  }

  private static void report(Subject subject, Verdict.Outcome outcome, String advice) {
    List<String> found =
        subject.verdicts().stream()
            .filter(verdict -> verdict.outcome() == outcome)
            .map(Verdict::toString)
            .toList();
    if (!found.isEmpty()) {
      fail(String.join("\n", found) + "\n" + advice);
    }
  }

  /** Asks for each call's rows and their count, all in one batch. */
  static void merged(Subject subject) {
    List<Request> requests = new ArrayList<>();
    List<String> asked = new ArrayList<>();
    for (Probe probe : subject.probes().keySet()) {
      Map<String, @Nullable Object> values = new LinkedHashMap<>();
      Subject.values(probe.arguments()).forEach(value -> values.put("p" + values.size(), value));
      String call =
          values.keySet().stream()
              .map(name -> "$" + name)
              .collect(
                  Collectors.joining(
                      ", ", Subject.NAME + ":" + probe.read().signature().name() + "(", ")"));
      for (String form : List.of("in(X, %s)", "in(N, ag:count(%s))")) {
        requests.add(Request.of(form.formatted(call)).withParameters(values));
        asked.add(form.formatted(probe));
      }
    }
    List<Answer> unmerged = answers(subject, requests, Strategy.NONE);
    List<Answer> merged = answers(subject, requests, Strategy.DEFAULT);
    for (int i = 0; i < requests.size(); i++) {
      String request = asked.get(i);
      rows(request, unmerged.get(i))
          .difference("the unmerged answer", rows(request, merged.get(i)), "the merged one")
          .ifPresent(
              row ->
                  fail(
                      request
                          + ":\n  "
                          + row
                          + "\nAn invariant, a filter, a batch or canonical() is at fault. Mend any other failing test first."));
    }
  }

  private static List<Answer> answers(Subject subject, List<Request> requests, Strategy strategy) {
    LiveSource source = subject.register();
    Closure closure =
        new ComputeDerivedInvariants().apply(Map.of(Subject.NAME, source.invariants()), List.of());
    Engine engine = new Engine(Limits.defaults());
    try {
      engine.publish(new Catalog(List.of(source), Set.of(), Map.of(), closure.all()));
      return engine.submitAll(requests, strategy).stream().map(CompletableFuture::join).toList();
    } finally {
      engine.close(Duration.ZERO);
    }
  }

  private static Tally rows(String request, Answer answer) {
    if (answer instanceof Answer.Failure failure) {
      throw new AssertionError(
          request + " failed with " + failure.code() + ": " + failure.message());
    }
    return Tally.ofTuples(((Answer.Rows) answer).rows());
  }
}
