package org.carpool.core.invariant.check;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import org.carpool.api.CarpoolException;
import org.carpool.api.ErrorCode;
import org.carpool.api.source.Hints;
import org.carpool.api.source.Read;
import org.carpool.api.source.Source;
import org.carpool.core.invariant.ChkImp;
import org.carpool.core.invariant.ChkTaut;
import org.carpool.core.invariant.Simplify;
import org.carpool.core.invariant.Variables;
import org.carpool.core.syntax.Fault;
import org.carpool.core.syntax.Invariant;
import org.carpool.core.syntax.Position;
import org.carpool.core.syntax.Term;
import org.jspecify.annotations.Nullable;

/**
 * Tests invariants against live sources. For each case of a condition it draws arguments that meet
 * it, runs both sides and compares their rows. The cheapest trials run first, so a counterexample
 * is small. The draws are seeded; how many of them run depends on how quick the source is.
 */
public final class CheckInvariants {
  /** The second round can use the values that the first has read. */
  private static final int ROUNDS = 2;

  private static final int TRIALS_PER_ROUND = 48;
  private static final int DRAWS_PER_ROUND = 600;
  private static final int FEWEST_TRIALS_PER_ROUND = 4;
  private static final int WIDE_TRIALS = 2;
  private static final int MAX_FAILURES = 3;

  /** Each draw looks through them all. The further ones are left to {@link CheckMerging}. */
  private static final int MAX_SAMPLES = 300;

  /** A round ends after this long, once it has had its fewest trials. */
  private static final Duration PATIENCE = Duration.ofMillis(500);

  /** A round begins no trial after this long. */
  private static final Duration DEADLINE = Duration.ofSeconds(10);

  private final LiveSources sources;

  /** The latest results, the least recently used first. */
  private final Map<Probe, List<@Nullable Object>> recent = new LinkedHashMap<>(16, 0.75f, true);

  private int recentRows;

  /** Checks against sources, by their names, that have no rate limit. */
  public CheckInvariants(Map<String, Source> sources) {
    this(new LiveSources(sources, Map.of()));
  }

  public CheckInvariants(LiveSources sources) {
    this.sources = sources;
  }

  /** Tests an invariant that names its sources. It throws nothing, and runs no effect. */
  public Verdict check(Invariant invariant) {
    try {
      return tryCases(invariant);
    } catch (RuntimeException | LinkageError e) {
      return untried(invariant, LiveSources.explain("a source", e).getMessage());
    }
  }

  private Verdict tryCases(Invariant invariant) {
    invariant.calls().forEach(sources::find);
    List<Invariant> cases = Simplify.cases(invariant).orElse(null);
    if (cases == null) {
      return untried(
          invariant,
          "its condition is too long, or a base variable is a main variable or starts a path");
    } else if (cases.isEmpty()) {
      return untried(invariant, "its condition never holds, or a call has a null argument");
    } else if (new ChkTaut(ChkImp.omega()).holds(invariant)) {
      return new Verdict(
          invariant,
          Verdict.Outcome.PASSED,
          0,
          List.of("it is true in every state, and needs no trial"));
    }
    int trials = 0;
    Set<String> notes = new LinkedHashSet<>();
    for (Invariant ordinary : cases) {
      Search search = new Search(ordinary, notes, cases.size());
      List<String> counterexample = search.run();
      trials += search.trials;
      if (!counterexample.isEmpty()) {
        return new Verdict(invariant, search.outcome, trials, counterexample);
      } else if (search.trials == 0) {
        notes.add(
            (cases.size() == 1 ? "" : "not tried for " + ordinary + ": ") + search.obstacle());
      } else if (search.failure != null) {
        notes.add("some trials did not run: " + search.failure);
      }
    }
    return new Verdict(
        invariant,
        trials == 0 ? Verdict.Outcome.UNTRIED : Verdict.Outcome.PASSED,
        trials,
        List.copyOf(notes));
  }

  private static Verdict untried(Invariant invariant, String reason) {
    return new Verdict(invariant, Verdict.Outcome.UNTRIED, 0, List.of(reason));
  }

  private List<@Nullable Object> recall(Probe probe) {
    List<@Nullable Object> rows = recent.get(probe);
    if (rows == null) {
      rows = sources.read(probe, Hints.none());
      recentRows += rows.size() + 1;
      recent.put(probe, rows);
      for (Iterator<List<@Nullable Object>> oldest = recent.values().iterator();
          recentRows > Recording.MAX_ROWS;
          oldest.remove()) {
        recentRows -= oldest.next().size() + 1;
      }
    }
    return rows;
  }

  /** The search for a counterexample to one ordinary invariant. */
  private final class Search {
    private final Invariant invariant;
    private final Set<String> notes;
    private final int cases;
    private final Set<Map<String, Object>> seen = new HashSet<>();
    private final Map<String, Integer> refusals = new LinkedHashMap<>();
    private boolean ranAny;
    private Verdict.Outcome outcome = Verdict.Outcome.UNTRIED;
    private int failures;
    private @Nullable String failure;
    private int trials;

    Search(Invariant invariant, Set<String> notes, int cases) {
      this.invariant = invariant;
      this.notes = notes;
      this.cases = cases;
    }

    /** The lines of a counterexample; none if there was none. */
    List<String> run() {
      DrawValues values =
          new DrawValues(
              invariant.condition().disjuncts().get(0),
              Variables.base(invariant),
              invariant.calls().map(this::sampled).toList(),
              new Random(invariant.toString().hashCode()));
      List<Trial> skipped = new ArrayList<>();
      List<String> counterexample = List.of();
      for (int round = 0; round < ROUNDS && counterexample.isEmpty(); round++) {
        long start = System.nanoTime();
        int enough = trials + FEWEST_TRIALS_PER_ROUND;
        for (Trial trial : draw(values)) {
          Duration allowed = trials >= enough ? PATIENCE.dividedBy(cases) : DEADLINE;
          if (failures >= MAX_FAILURES || System.nanoTime() - start > allowed.toNanos()) {
            skipped.add(trial);
          } else if (counterexample.isEmpty()) {
            counterexample = attempt(trial, values);
          }
        }
      }
      for (Trial trial : widest(skipped)) {
        if (counterexample.isEmpty() && failures < MAX_FAILURES) {
          counterexample = attempt(trial, values);
        }
      }
      return counterexample;
    }

    /** Two sources may differ in a single row, which only a wide trial is likely to meet. */
    private List<Trial> widest(List<Trial> skipped) {
      boolean spansSources = invariant.calls().map(Term.Invocation::source).distinct().count() > 1;
      return skipped.stream()
          .filter(trial -> spansSources && trial.estimatedRows() <= 2 * Recording.MAX_ROWS)
          .sorted(Comparator.comparingDouble(Trial::estimatedRows).reversed())
          .limit(WIDE_TRIALS)
          .toList();
    }

    private DrawValues.Sampled sampled(Term.Invocation call) {
      Read read = sources.find(call);
      return new DrawValues.Sampled(
          call,
          read.signature().parameters(),
          sources.samples(call.source(), read).stream().limit(MAX_SAMPLES).toList());
    }

    private List<Trial> draw(DrawValues values) {
      List<Trial> drawn = new ArrayList<>();
      for (int draws = 0; draws < DRAWS_PER_ROUND && drawn.size() < TRIALS_PER_ROUND; draws++) {
        try {
          Trial trial = Trial.of(invariant, values.draw(), sources, notes);
          if (seen.add(trial.values())) {
            drawn.add(trial);
          }
        } catch (CarpoolException e) {
          refusals.merge(e.getMessage(), 1, Integer::sum);
        }
      }
      drawn.sort(Comparator.comparingDouble(Trial::estimatedRows));
      return drawn;
    }

    private List<String> attempt(Trial trial, DrawValues values) {
      try {
        Trial.Result result =
            trial.run(
                new Denote(
                    sources,
                    probe -> {
                      List<@Nullable Object> rows = recall(probe);
                      values.learn(rows);
                      return rows;
                    }));
        if (!result.counterexample().isEmpty()) {
          // The data may have changed between the reads, so read all of it again.
          recent.clear();
          recentRows = 0;
          result = trial.run(new Denote(sources, CheckInvariants.this::recall));
        }
        ranAny = true;
        outcome = result.outcome();
        trials += outcome == Verdict.Outcome.UNTRIED ? 0 : 1;
        return result.counterexample();
      } catch (CarpoolException e) {
        if (e.code() == ErrorCode.BAD_ARGUMENT || e.code() == ErrorCode.TYPE_MISMATCH) {
          refusals.merge(e.getMessage(), 1, Integer::sum);
        } else {
          failure = e.getMessage();
          failures += e.code() == ErrorCode.TIMEOUT ? MAX_FAILURES : 1;
        }
      } catch (Fault unsafe) {
        failure = unsafe.describe(1, 1).replace(Position.NONE + ": ", "");
        failures = MAX_FAILURES;
      }
      return List.of();
    }

    /** Why no trial had rows. */
    String obstacle() {
      if (failure != null) {
        return failure;
      } else if (ranAny) {
        return "the left side had no rows in any trial. Its samples() should find some";
      }
      return refusals.entrySet().stream()
          .max(Map.Entry.comparingByValue())
          .map(Map.Entry::getKey)
          .orElse("no arguments were found");
    }
  }
}
