package org.carpool.core.invariant.check;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.carpool.api.CarpoolException;
import org.carpool.api.ErrorCode;
import org.carpool.api.Operator;
import org.carpool.api.Row;
import org.carpool.api.Schema;
import org.carpool.api.Type;
import org.carpool.api.Values;
import org.carpool.api.source.Arguments;
import org.carpool.api.source.Comparison;
import org.carpool.api.source.Hints;
import org.carpool.api.source.Read;
import org.carpool.core.syntax.Expression;
import org.carpool.core.syntax.Invariant;
import org.carpool.core.syntax.Term;
import org.jspecify.annotations.Nullable;

/**
 * Compares what each sample call of a source gets alone with what it would get merged: picked from
 * a call that contains it, in a batch, and with comparisons pushed down. The planner merges only
 * where that pays, and so would hide a fault on some days; here every way is tried.
 */
public final class CheckMerging {
  /** A call of up to so many rows, by estimate, is made while there is any time left. */
  private static final int SMALL_ROWS = 10_000;

  private static final Duration FOR_LARGE_CALLS = Duration.ofSeconds(20);
  private static final Duration FOR_ALL_CALLS = Duration.ofMinutes(2);
  private static final int MAX_FAULTS = 10;
  private static final int KEYS = 4;

  private final LiveSources sources;
  private final String source;
  private final List<Invariant> invariants;
  private final long start = System.nanoTime();
  private final List<String> faults = new ArrayList<>();
  private final Set<String> obstacles = new LinkedHashSet<>();
  private int trials;
  private int leftOut;

  /**
   * What the trials of one source showed.
   *
   * @param details lines for the user: the differences, and what was left out
   */
  public record Report(String source, Verdict.Outcome outcome, int trials, List<String> details) {
    @Override
    public String toString() {
      String head =
          outcome == Verdict.Outcome.REFUTED
              ? "FAILED: merging changes an answer"
              : Verdict.head(outcome, trials);
      return "merged and lone calls of "
          + source
          + ": "
          + head
          + details.stream().map(line -> "\n    " + line).collect(Collectors.joining());
    }
  }

  private CheckMerging(LiveSources sources, String source, List<Invariant> invariants) {
    this.sources = sources;
    this.source = source;
    this.invariants = invariants;
  }

  /**
   * Tests a source; nothing if it has no samples. It throws nothing, and runs no effect.
   *
   * @param invariants its own, which tell the widest call around each sample
   */
  public static Optional<Report> check(
      LiveSources sources, String source, List<Invariant> invariants) {
    return new CheckMerging(sources, source, invariants).run();
  }

  private Optional<Report> run() {
    Map<Probe, List<Probe>> families = new LinkedHashMap<>();
    for (Read read : sources.reads(source)) {
      for (Arguments sample : attempt(() -> sources.samples(source, read)).orElse(List.of())) {
        List<@Nullable Object> values =
            IntStream.range(0, sample.size()).<@Nullable Object>mapToObj(sample::get).toList();
        bind(read, values)
            .ifPresent(
                probe ->
                    families.computeIfAbsent(widest(probe), first -> new ArrayList<>()).add(probe));
      }
    }
    if (families.isEmpty() && obstacles.isEmpty()) {
      return Optional.empty();
    }
    // Samples that nothing contains can still be batched with one another.
    List<Probe> apart = new ArrayList<>();
    families.entrySet().stream()
        .sorted(Comparator.comparingDouble(family -> Trial.estimate(family.getKey())))
        .forEach(
            family -> {
              checkFamily(family.getKey(), family.getValue());
              if (family.getValue().equals(List.of(family.getKey()))) {
                apart.add(family.getKey());
              }
            });
    checkBatches(alone(apart.stream().filter(probe -> group(probe).isPresent()).toList()));
    List<String> details = new ArrayList<>(faults.subList(0, Math.min(faults.size(), MAX_FAULTS)));
    obstacles.stream()
        .limit(MAX_FAULTS)
        .forEach(reason -> details.add("some trials did not run: " + reason));
    if (leftOut > 0) {
      details.add(leftOut + " calls were left out, for lack of time");
    }
    Verdict.Outcome outcome =
        !faults.isEmpty()
            ? Verdict.Outcome.REFUTED
            : trials == 0 ? Verdict.Outcome.UNTRIED : Verdict.Outcome.PASSED;
    return Optional.of(new Report(source, outcome, trials, details));
  }

  private Optional<Probe> bind(Read read, List<@Nullable Object> values) {
    return attempt(() -> LiveSources.bind(source, read, values)).flatMap(Function.identity());
  }

  /**
   * The call with the fewest arguments that contains a call whatever its arguments are, or itself.
   */
  private Probe widest(Probe probe) {
    for (Invariant invariant : invariants) {
      Term.Invocation inner = lone(invariant.left());
      Term.Invocation outer = lone(invariant.right());
      if (inner != null
          && outer != null
          && invariant.condition().disjuncts().contains(List.of())
          && inner.function().equals(probe.read().signature().name())
          && inner.arguments().stream().filter(Term.Variable.class::isInstance).distinct().count()
              == inner.arguments().size()
          && outer.source().equals(source)
          && outer.arguments().size() < inner.arguments().size()
          && inner.arguments().containsAll(outer.arguments())) {
        List<@Nullable Object> values =
            outer.arguments().stream()
                .<@Nullable Object>map(
                    term -> probe.arguments().get(inner.arguments().indexOf(term)))
                .toList();
        return attempt(() -> sources.find(outer))
            .flatMap(read -> bind(read, values))
            .map(this::widest)
            .orElse(probe);
      }
    }
    return probe;
  }

  private static Term.@Nullable Invocation lone(Expression side) {
    return side instanceof Expression.Conjunction conjunction
        ? conjunction.simpleCall().orElse(null)
        : null;
  }

  private void checkFamily(Probe wide, List<Probe> members) {
    Optional<List<@Nullable Object>> all = read(wide, Hints.none());
    Map<Probe, List<@Nullable Object>> alone =
        alone(members.stream().filter(probe -> !probe.equals(wide)).toList());
    // Of a call that is too large to read, the rows that its parts have brought are known.
    Set<@Nullable Object> known = new LinkedHashSet<>();
    if (all.isEmpty()) {
      alone.values().forEach(known::addAll);
    }
    alone.forEach(
        (probe, own) -> {
          List<@Nullable Object> superset =
              all.orElseGet(() -> Stream.concat(own.stream(), without(known, own)).toList());
          note(
              CheckFilter.fault(probe, own, wide, superset)
                  .filter(
                      fault ->
                          holdsStill(probe, own)
                              && all.map(rows -> holdsStill(wide, rows)).orElse(true)));
        });
    checkBatches(alone);
    all.ifPresent(rows -> checkPushdown(wide, rows));
  }

  private static Stream<@Nullable Object> without(
      Set<@Nullable Object> known, List<@Nullable Object> own) {
    Set<@Nullable Object> taken = new HashSet<>(own);
    return known.stream().filter(row -> !taken.contains(row));
  }

  /** The rows of those of some calls that there is time and memory for, the smallest first. */
  private Map<Probe, List<@Nullable Object>> alone(List<Probe> probes) {
    Map<Probe, List<@Nullable Object>> alone = new LinkedHashMap<>();
    long held = 0;
    for (Probe probe :
        probes.stream().distinct().sorted(Comparator.comparingDouble(Trial::estimate)).toList()) {
      if (held > 4L * Recording.MAX_ROWS) {
        leftOut++;
        continue;
      }
      Optional<List<@Nullable Object>> rows = read(probe, Hints.none());
      rows.ifPresent(own -> alone.put(probe, own));
      held += rows.map(List::size).orElse(0);
    }
    return alone;
  }

  private void checkBatches(Map<Probe, List<@Nullable Object>> alone) {
    Map<List<Object>, List<Probe>> groups = new LinkedHashMap<>();
    for (Probe probe : alone.keySet()) {
      group(probe)
          .ifPresent(
              group ->
                  groups
                      .computeIfAbsent(List.of(probe.read(), group), first -> new ArrayList<>())
                      .add(probe));
    }
    for (List<Probe> group : groups.values()) {
      List<Probe> batch =
          group.subList(0, Math.max(1, Math.min(group.size(), group.get(0).read().maxBatchSize())));
      List<List<@Nullable Object>> results =
          batch.size() < 2 ? List.of() : attempt(() -> sources.readBatch(batch)).orElse(List.of());
      for (int i = 0; i < results.size(); i++) {
        Probe probe = batch.get(i);
        note(
            Tally.of(requireNonNull(alone.get(probe)))
                .difference("its rows alone", Tally.of(results.get(i)), "its rows in a batch")
                .filter(row -> holdsStill(probe, requireNonNull(alone.get(probe))))
                .map(row -> probe + ": " + row));
      }
    }
  }

  private Optional<Object> group(Probe probe) {
    return attempt(() -> probe.read().batchGroup(probe.arguments())).flatMap(Function.identity());
  }

  /** Pushes down some of each field's real values: as keys, and as a bound. */
  private void checkPushdown(Probe probe, List<@Nullable Object> rows) {
    Schema schema =
        attempt(() -> probe.read().schema(probe.arguments()))
            .flatMap(Function.identity())
            .orElse(null);
    for (int i = 0; schema != null && !rows.isEmpty() && i < schema.size(); i++) {
      String field = schema.names().get(i);
      List<Object> keys =
          IntStream.range(0, KEYS)
              .mapToObj(
                  key ->
                      rows.get(key * (rows.size() - 1) / (KEYS - 1)) instanceof Row row
                          ? row.get(field)
                          : null)
              .filter(value -> !Values.isUnknown(value))
              .<Object>map(Objects::requireNonNull)
              .distinct()
              .toList();
      Type type = schema.type(i);
      if (keys.isEmpty() || type == Type.ANY || !Operator.LESS.appliesTo(type)) {
        continue;
      }
      Hints narrow = Hints.none().withFields(Set.of(field));
      for (Hints hints :
          List.of(
              narrow.withKeys(field, keys),
              narrow.withComparisons(
                  List.of(new Comparison(field, Operator.AT_MOST, keys.get(keys.size() / 2)))))) {
        read(probe, hints)
            .ifPresent(
                hinted ->
                    note(
                        CheckPushdown.fault(probe, rows, hints, hinted)
                            .filter(fault -> holdsStill(probe, rows))));
      }
    }
  }

  /** Whether a call has the same rows again, so that a difference is not down to a writer. */
  private boolean holdsStill(Probe probe, List<@Nullable Object> before) {
    if (faults.size() >= MAX_FAULTS) {
      return true;
    }
    Tally now = Tally.of(attempt(() -> sources.read(probe, Hints.none())).orElse(List.of()));
    boolean same = now.difference("now", Tally.of(before), "before").isEmpty();
    if (!same) {
      obstacles.add("the rows of " + probe + " changed meanwhile");
    }
    return same;
  }

  private void note(Optional<String> fault) {
    trials++;
    fault.ifPresent(faults::add);
  }

  private Optional<List<@Nullable Object>> read(Probe probe, Hints hints) {
    double rows = Trial.estimate(probe);
    if (rows > 2 * Recording.MAX_ROWS) {
      obstacles.add("a call with more than " + Recording.MAX_ROWS + " rows is not read");
      return Optional.empty();
    } else if (Thread.currentThread().isInterrupted()
        || System.nanoTime() - start
            > (rows > SMALL_ROWS ? FOR_LARGE_CALLS : FOR_ALL_CALLS).toNanos()) {
      leftOut++;
      return Optional.empty();
    }
    return attempt(() -> sources.read(probe, hints));
  }

  /** Nothing if the source fails. A call that it refuses would be refused in any plan. */
  private <T> Optional<T> attempt(Supplier<T> work) {
    try {
      return Optional.of(work.get());
    } catch (RuntimeException | LinkageError e) {
      CarpoolException failure = LiveSources.explain(source, e);
      if (failure.code() != ErrorCode.BAD_ARGUMENT) {
        obstacles.add(failure.getMessage());
      }
      return Optional.empty();
    }
  }
}
