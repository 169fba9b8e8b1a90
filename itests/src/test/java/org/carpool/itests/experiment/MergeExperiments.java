package org.carpool.itests.experiment;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.carpool.core.commonality.GroundCall;
import org.carpool.core.commonality.ImprovedCsi;
import org.carpool.core.commonality.SharingFactor;
import org.carpool.core.merge.Strategy;

/** The deployment phase: what merging saves, what it costs, and how both compare with A*. */
final class MergeExperiments {
  private static final List<Strategy> STRATEGIES =
      List.of(Strategy.values()).subList(1, Strategy.values().length);
  private static final List<TemplateSets.Kind> TYPES =
      List.of(TemplateSets.Kind.values()).subList(0, 3);
  private static final String A_STAR = "A*";
  private static final int MAX_STATES = 300_000;
  private static final int SETS = 20;
  private static final int LARGEST = 10_000;

  private final Laboratory lab;
  private final Path out;

  /** One algorithm on one set, in milliseconds. */
  private record Trial(double cost, double time) {}

  MergeExperiments(Laboratory lab, Path out) {
    this.lab = lab;
    this.out = out;
  }

  void run() throws IOException {
    for (int seed = 0; seed < 150; seed++) {
      trials(lab.sets.draw(TYPES.get(seed % 3), 8, 0.7, -seed));
    }
    List<String> summary =
        new ArrayList<>(
            List.of(
                "set,strategy,sets,mean % above A*,worst % above A*,mean cost ms,median A* time / own time,least ratio,greatest ratio"));
    for (TemplateSets.Kind kind : TemplateSets.Kind.values()) {
      savings(kind, summary);
    }
    Files.write(out.resolve("against-a-star.csv"), summary);
    Plot csi = new Plot("Improved-CSI", "requests", "ms").logX(10).logY();
    Plot whole =
        new Plot("Improved-CSI and merging, " + Strategy.DEFAULT, "requests", "ms").logX(10).logY();
    for (TemplateSets.Kind kind : TYPES) {
      smallSets(kind);
      largeSets(kind, csi, whole);
    }
    csi.write(out, "improved-csi");
    whole.write(out, "scale");
  }

  /** Every algorithm on a set; A* is missing if it gave up. */
  private Map<String, Trial> trials(List<String> set) {
    Map<String, Trial> trials = new LinkedHashMap<>();
    for (Strategy strategy : STRATEGIES) {
      double time = Stopwatch.median(3, () -> lab.calls(set), calls -> lab.merge(calls, strategy));
      trials.put(strategy.toString(), new Trial(lab.merge(lab.calls(set), strategy).cost(), time));
    }
    List<List<GroundCall>> calls = lab.calls(set);
    long start = System.nanoTime();
    OptionalDouble best = new AStar(calls, lab.rules()).search(MAX_STATES);
    double once = (System.nanoTime() - start) / 1e6;
    if (best.isPresent()) {
      double time =
          once > 20
              ? once
              : Stopwatch.median(
                  3,
                  () -> lab.calls(set),
                  fresh -> new AStar(fresh, lab.rules()).search(MAX_STATES));
      trials.put(A_STAR, new Trial(best.getAsDouble(), time));
    }
    return trials;
  }

  /** Sets of ten requests, by sharing factor. */
  private void savings(TemplateSets.Kind kind, List<String> summary) throws IOException {
    Plot plot =
        new Plot(
            "Net savings, 10 requests, " + name(kind), "sharing factor, %", "savings percentage");
    List<Map<String, Trial>> all = new ArrayList<>();
    for (int tenths = 2; tenths <= 10; tenths += 2) {
      double sharing = 0;
      Map<String, List<Double>> savings = new LinkedHashMap<>();
      for (int seed = 0; seed < SETS; seed++) {
        List<String> set = lab.sets.draw(kind, 10, tenths / 10.0, 100L * tenths + seed);
        List<GroundCall> calls = lab.calls(set).stream().flatMap(List::stream).toList();
        double alone = calls.stream().mapToDouble(call -> call.cost().millis()).sum();
        sharing += 100 * SharingFactor.of(calls, lab.rules()) / SETS;
        Map<String, Trial> trials = trials(set);
        trials.forEach(
            (name, trial) ->
                savings
                    .computeIfAbsent(name, unused -> new ArrayList<>())
                    .add(100 * (alone - trial.cost() - trial.time()) / alone));
        all.add(trials);
      }
      for (Map.Entry<String, List<Double>> line : savings.entrySet()) {
        plot.add(
            line.getKey(),
            sharing,
            line.getValue().stream().mapToDouble(Double::doubleValue).average().orElseThrow());
      }
    }
    plot.write(out, "savings-" + file(kind));
    all.removeIf(trials -> !trials.containsKey(A_STAR));
    STRATEGIES.forEach(strategy -> summary.add(summarise(kind, strategy.toString(), all)));
  }

  private static String summarise(
      TemplateSets.Kind kind, String strategy, List<Map<String, Trial>> sets) {
    double[] excess =
        sets.stream()
            .mapToDouble(set -> 100 * (set.get(strategy).cost() / set.get(A_STAR).cost() - 1))
            .sorted()
            .toArray();
    double[] ratios =
        sets.stream()
            .mapToDouble(set -> set.get(A_STAR).time() / set.get(strategy).time())
            .sorted()
            .toArray();
    double cost =
        sets.stream().mapToDouble(set -> set.get(strategy).cost()).average().orElseThrow();
    return String.format(
        Locale.ROOT,
        "%s,%s,%d,%.2f,%.2f,%.4f,%.1f,%.1f,%.1f",
        name(kind),
        strategy,
        sets.size(),
        Arrays.stream(excess).average().orElseThrow(),
        excess[excess.length - 1],
        cost,
        ratios[ratios.length / 2],
        ratios[0],
        ratios[ratios.length - 1]);
  }

  /** The paper's sizes, at a share of 70%. A* is shown only where it finished every set. */
  private void smallSets(TemplateSets.Kind kind) throws IOException {
    Plot times = new Plot("Planning time, " + name(kind), "requests", "ms").logY();
    Plot costs = new Plot("Plan cost, " + name(kind), "requests", "estimated ms");
    for (int count = 4; count <= 20; count += 4) {
      Map<String, List<Trial>> byName = new LinkedHashMap<>();
      for (int seed = 0; seed < SETS / 2; seed++) {
        trials(lab.sets.draw(kind, count, 0.7, seed))
            .forEach(
                (name, trial) ->
                    byName.computeIfAbsent(name, unused -> new ArrayList<>()).add(trial));
      }
      byName.values().removeIf(trials -> trials.size() < SETS / 2);
      for (Map.Entry<String, List<Trial>> line : byName.entrySet()) {
        times.add(
            line.getKey(),
            count,
            line.getValue().stream().mapToDouble(Trial::time).average().orElseThrow());
        costs.add(
            line.getKey(),
            count,
            line.getValue().stream().mapToDouble(Trial::cost).average().orElseThrow());
      }
    }
    times.write(out, "time-" + file(kind));
    if (kind == TemplateSets.Kind.TYPE_3) {
      costs.write(out, "cost-" + file(kind));
    }
  }

  /**
   * Each size is timed on different sets that hold 10,000 requests between them. One small set that
   * is planned again and again stays in the processor's cache, which no live batch does; that
   * figure is given too.
   */
  private void largeSets(TemplateSets.Kind kind, Plot csi, Plot whole) {
    for (int count : new int[] {LARGEST, 1000, 100, 20}) {
      List<List<String>> sets =
          IntStream.range(0, LARGEST / count)
              .mapToObj(seed -> lab.sets.draw(kind, count, 0.9, seed))
              .toList();
      Function<List<List<GroundCall>>, Object> merge = calls -> lab.merge(calls, Strategy.DEFAULT);
      csi.add(
          name(kind),
          count,
          timeEach(
              sets,
              calls ->
                  new ImprovedCsi(
                          calls.stream().flatMap(List::stream).distinct().toList(), lab.rules())
                      .find()));
      whole.add(name(kind), count, timeEach(sets, merge));
      whole.add(name(kind) + ", one set repeated", count, timeEach(sets.subList(0, 1), merge));
    }
  }

  private double timeEach(List<List<String>> sets, Function<List<List<GroundCall>>, Object> work) {
    return Stopwatch.median(
            11,
            () -> sets.stream().map(lab::calls).toList(),
            all -> all.stream().map(work).toList())
        / sets.size();
  }

  private static String name(TemplateSets.Kind kind) {
    return switch (kind) {
      case RELATIONAL -> "relational only";
      case FREE -> "free constants";
      default -> kind.name().replace("TYPE_", "Type ");
    };
  }

  private static String file(TemplateSets.Kind kind) {
    return kind.name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
