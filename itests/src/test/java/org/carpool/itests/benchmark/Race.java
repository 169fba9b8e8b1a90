package org.carpool.itests.benchmark;

import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiConsumer;

/** Runs the contenders on a workload in turns, after it has checked that their answers agree. */
final class Race {
  static final List<String> CONTENDERS =
      List.of("pool", "dataloader", "calcite", "limit", "parameters", "literals");

  /** Calcite shares nothing and is slow, so it answers one request in so many. */
  private static final int CALCITE_SAMPLE = 10;

  private final Site site;
  private final Sessions sessions;
  private final Benchmark options;

  Race(Site site, Sessions sessions, Benchmark options) {
    this.site = site;
    this.sessions = sessions;
    this.options = options;
  }

  /** The times by contender; but for those that are left out. */
  Map<String, Timing> run(String workload, List<String> texts, List<Question> questions)
      throws Exception {
    Map<String, Contender> contenders = new LinkedHashMap<>();
    contenders.put("pool", new PoolBaseline(site, sessions, questions));
    String planning = tune(contenders.get("pool"));
    contenders.put(
        "dataloader",
        options.without.contains("dataloader") ? null : dataloader(workload, questions));
    contenders.put("limit", HandMerged.of(site, sessions, workload, questions));
    contenders.put("parameters", CarpoolClient.withParameters(site.engine, texts));
    contenders.put("literals", CarpoolClient.withLiterals(site.engine, texts));
    int sample = Math.max(1, questions.size() / CALCITE_SAMPLE);
    try (CalciteBaseline calcite =
        options.without.contains("calcite") || !CalciteBaseline.canRun(site, questions.get(0))
            ? null
            : new CalciteBaseline(site, questions.subList(0, sample), planning)) {
      contenders.put("calcite", calcite);
      List<List<List<Object>>> expected = contenders.get("pool").run();
      contenders.values().removeIf(Objects::isNull);
      contenders.keySet().removeAll(options.without);
      contenders.forEach(
          (name, contender) -> {
            compare(name, contender.run(), expected, texts);
            Timing.warmUp(contender, options.warmUp());
          });
      Map<String, Timing> timings = new HashMap<>();
      for (int round = 0; round < options.rounds; round++) {
        contenders.forEach(
            (name, contender) ->
                timings
                    .computeIfAbsent(name, first -> new Timing())
                    .repeat(contender, options.turn()));
      }
      // Carpool's plans change as it corrects its estimates.
      contenders.forEach(
          (name, contender) -> {
            if (contender instanceof CarpoolClient) {
              compare(name, contender.run(), expected, texts);
            }
          });
      timings.computeIfPresent(
          "calcite", (name, time) -> time.times(questions.size() / (double) sample));
      return timings;
    }
  }

  /** Leaves the baselines' connections with the way of planning that suits the workload best. */
  private String tune(Contender pool) {
    if (site.isDerby()) {
      return "";
    }
    TreeMap<Double, String> settings = new TreeMap<>();
    for (String mode : List.of("auto", "force_custom_plan", "force_generic_plan")) {
      String setting = "SET plan_cache_mode = " + mode;
      sessions.executeOnEach(setting);
      settings.put(trial(pool), setting);
    }
    sessions.executeOnEach(settings.firstEntry().getValue());
    return settings.firstEntry().getValue();
  }

  /** With or without batches of arrays, whichever is quicker. */
  private Contender dataloader(String workload, List<Question> questions) {
    Contender single = new DataLoaderBaseline(site, sessions, workload, questions, false);
    if (site.isDerby() || KeyedRows.suits(workload)) {
      return single;
    }
    Contender batched = new DataLoaderBaseline(site, sessions, workload, questions, true);
    return trial(batched) < trial(single) ? batched : single;
  }

  private double trial(Contender contender) {
    Timing.warmUp(contender, options.warmUp().dividedBy(10));
    return new Timing().repeat(contender, options.turn()).median();
  }

  static void compare(
      String name,
      List<List<List<Object>>> actual,
      List<List<List<Object>>> expected,
      List<String> texts) {
    for (int i = 0; i < actual.size(); i++) {
      Set<List<Object>> rows = new HashSet<>(actual.get(i));
      boolean repeats =
          CONTENDERS.indexOf(name) > CONTENDERS.indexOf("limit")
              && rows.size() < actual.get(i).size();
      if (repeats || !rows.equals(new HashSet<>(expected.get(i)))) {
        throw new IllegalStateException(
            "%s and pool disagree, with %d and %d rows, on %s"
                .formatted(name, actual.get(i).size(), expected.get(i).size(), texts.get(i)));
      }
    }
  }

  /**
   * Times one request at a time, through the idle engine and as the pool's statement by turns.
   *
   * @return the direct call's times, then Carpool's
   */
  List<Timing> alone(List<String> texts, List<Question> questions) {
    PoolBaseline pool = new PoolBaseline(site, sessions, questions);
    tune(pool);
    CarpoolClient client = CarpoolClient.withParameters(site.engine, texts);
    AtomicInteger turn = new AtomicInteger();
    BiConsumer<Timing, Timing> pair =
        (direct, merged) -> {
          // The two are half the workload apart, so that neither warms the other's pages.
          PoolBaseline.Prepared prepared = pool.requests.get(turn.incrementAndGet() % texts.size());
          int place = (turn.get() + texts.size() / 2) % texts.size();
          direct.once(() -> Contender.read(pool.answer(sessions.first(), prepared)));
          merged.once(() -> CarpoolClient.read(site.engine.answer(client.request(place))));
        };
    Timing.warmUpBy(() -> pair.accept(new Timing(), new Timing()), options.warmUp());
    List<Timing> timings = List.of(new Timing(), new Timing());
    do {
      pair.accept(timings.get(0), timings.get(1));
    } while (timings.get(0).runs() < options.rounds * texts.size());
    return timings;
  }
}
