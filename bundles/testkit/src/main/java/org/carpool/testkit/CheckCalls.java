package org.carpool.testkit;

import static java.util.Objects.requireNonNull;
import static org.junit.jupiter.api.Assertions.fail;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.TreeSet;
import java.util.concurrent.Callable;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.carpool.api.CarpoolException;
import org.carpool.api.Row;
import org.carpool.api.Schema;
import org.carpool.api.Values;
import org.carpool.api.source.Arguments;
import org.carpool.api.source.Hints;
import org.carpool.api.source.Read;
import org.carpool.core.invariant.check.LiveSources;
import org.carpool.core.invariant.check.Probe;
import org.carpool.core.invariant.check.Tally;
import org.jspecify.annotations.Nullable;

/** Checks that a call has the same rows however it is made: again, in a batch, or beside others. */
final class CheckCalls {
  private static final int MAX_THREADS = 8;

  private CheckCalls() {}

  static void contract(Subject subject) throws Exception {
    subject.source().checkHealth();
    subject.probes().forEach((probe, rows) -> contract(subject, probe, rows));
  }

  private static void contract(Subject subject, Probe probe, List<@Nullable Object> rows) {
    Read read = probe.read();
    Arguments again =
        LiveSources.bind(Subject.NAME, read, Subject.values(probe.arguments()))
            .map(Probe::arguments)
            .orElse(null);
    if (!probe.arguments().equals(again)) {
      fail(
          "canonical() has to leave canonical arguments as they are, but it turns "
              + probe
              + " into "
              + again
              + ".");
    }
    Schema declared = read.schema(probe.arguments()).orElse(null);
    for (Object row : rows) {
      if (declared != null && !(row instanceof Row record && record.schema().equals(declared))) {
        fail(
            probe
                + " emits "
                + Values.print(row)
                + ", which was not made with the schema that schema() gives: "
                + declared
                + ".");
      }
    }
    // The engine would swallow what these throw, and quietly share less.
    requireNonNull(read.filter(probe.arguments()), "filter() returned null");
    requireNonNull(read.estimate(probe.arguments(), Hints.none()), "estimate() returned null");
    if (!read.batchGroup(probe.arguments()).equals(read.batchGroup(probe.arguments()))) {
      fail(
          "batchGroup() of "
              + probe
              + " does not equal itself, so nothing is ever batched. Return a value, such as a List or a record.");
    }
    Tally.of(rows)
        .difference("the first result", Tally.of(subject.read(probe, Hints.none())), "the second")
        .ifPresent(
            row ->
                fail(
                    probe
                        + " was made twice, and "
                        + row
                        + ".\nA Read must change nothing, and the test's data must hold still."));
  }

  static void batches(Subject subject) {
    Map<List<Object>, List<Probe>> groups = new LinkedHashMap<>();
    for (Probe probe : subject.probes().keySet()) {
      probe
          .read()
          .batchGroup(probe.arguments())
          .ifPresent(
              group ->
                  groups
                      .computeIfAbsent(List.of(probe.read(), group), unused -> new ArrayList<>())
                      .add(probe));
    }
    for (List<Probe> group : groups.values()) {
      int largest = Math.max(1, Math.min(group.size(), group.get(0).read().maxBatchSize()));
      // Pairs come first, because a fault is easiest to see in them.
      for (int size : new TreeSet<>(List.of(Math.min(2, largest), largest))) {
        for (int from = 0; from < group.size(); from += size) {
          batch(subject, group.subList(from, Math.min(group.size(), from + size)));
        }
      }
    }
  }

  private static void batch(Subject subject, List<Probe> batch) {
    List<List<@Nullable Object>> results;
    try {
      results = subject.live().readBatch(batch);
    } catch (CarpoolException e) {
      throw new AssertionError(
          "readBatch() failed on " + batch + ", each of which works alone: " + e.getMessage(), e);
    }
    for (int i = 0; i < batch.size(); i++) {
      Probe probe = batch.get(i);
      String place =
          "%s is call %d of %d in the batch %s".formatted(probe, i + 1, batch.size(), batch);
      Tally.of(requireNonNull(subject.probes().get(probe)))
          .difference("what read() gives it", Tally.of(results.get(i)), "what readBatch() gives it")
          .ifPresent(
              row ->
                  fail(
                      place
                          + ":\n  "
                          + row
                          + "\nreadBatch() has to give every call the rows that read() would."));
    }
  }

  static void concurrency(Subject subject) throws InterruptedException {
    Map<Probe, List<@Nullable Object>> alone = subject.probes();
    int threads = Math.min(subject.maxConcurrentCalls(), MAX_THREADS);
    CyclicBarrier together = new CyclicBarrier(threads);
    ExecutorService pool = Executors.newFixedThreadPool(threads);
    try {
      List<List<Probe>> orders = new ArrayList<>();
      for (int thread = 0; thread < threads; thread++) {
        orders.add(new ArrayList<>(alone.keySet()));
        Collections.shuffle(orders.get(thread), new Random(thread));
      }
      for (int step = 0; step < alone.size(); step++) {
        List<Callable<Optional<String>>> calls = new ArrayList<>();
        for (List<Probe> order : orders) {
          Probe probe = order.get(step);
          calls.add(
              () -> {
                together.await();
                return differs(subject, probe, requireNonNull(alone.get(probe)));
              });
        }
        for (Future<Optional<String>> result : pool.invokeAll(calls)) {
          result.get().ifPresent(fault -> fail(concurrently(threads, fault)));
        }
      }
    } catch (ExecutionException e) {
      fail(
          concurrently(threads, String.valueOf(requireNonNull(e.getCause()).getMessage())),
          e.getCause());
    } finally {
      pool.shutdownNow();
    }
  }

  /** Goes all the way that the engine goes, from the values on. */
  private static Optional<String> differs(
      Subject subject, Probe probe, List<@Nullable Object> alone) {
    Probe again =
        LiveSources.bind(Subject.NAME, probe.read(), Subject.values(probe.arguments()))
            .orElseThrow();
    return Tally.of(alone)
        .difference("its rows alone", Tally.of(subject.read(again, Hints.none())), "its rows now")
        .map(row -> probe + ": " + row);
  }

  private static String concurrently(int threads, String fault) {
    return "With "
        + threads
        + " calls at once:\n  "
        + fault
        + "\nMany threads use a source at once. Keep what a call needs in local variables, or guard it.";
  }
}
