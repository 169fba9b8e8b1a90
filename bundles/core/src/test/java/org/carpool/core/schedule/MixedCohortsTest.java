package org.carpool.core.schedule;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.carpool.api.CarpoolException;
import org.carpool.api.agent.Answer;
import org.carpool.api.agent.Request;
import org.carpool.api.source.Arguments;
import org.carpool.core.catalog.LiveSource;
import org.carpool.core.fake.Bench;
import org.carpool.core.fake.TableSource;
import org.carpool.core.merge.Strategy;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;

/**
 * Cohorts in which some requests fail, time out or are cancelled, and the others notice nothing.
 */
class MixedCohortsTest {
  private static final int TEMPLATES = 8;
  private static final int REQUESTS_OF_A_TEMPLATE = 12;
  private static final int BATCHES_OF_A_WORLD = 2500;

  /** Two random sources, and some requests with the answers that they get alone. */
  private static final class World implements AutoCloseable {
    final Bench bench = new Bench();
    final List<TableSource> sources = new ArrayList<>();
    final List<List<Request>> templates = new ArrayList<>();
    final Map<Request, String> expected = new HashMap<>();
    final Map<List<List<Object>>, String> spelled = new HashMap<>();
    final Random random;

    World(long seed) {
      random = new Random(seed);
      RandomBatches draw = new RandomBatches(seed);
      for (String name : List.of("one", "two")) {
        sources.add(draw.source());
        bench.with(name, sources.get(sources.size() - 1));
      }
      for (int i = 0; i < TEMPLATES; i++) {
        boolean repeats = random.nextInt(4) == 0;
        templates.add(
            draw.cohort(REQUESTS_OF_A_TEMPLATE, true).stream()
                .map(text -> learn(text, repeats))
                .toList());
      }
    }

    /** The naive evaluator has no words for errors, so those are the lone request's. */
    private Request learn(String text, boolean repeats) {
      Request request = repeats ? Request.of(text).withRepeatedRows() : Request.of(text);
      Answer alone = bench.engine.answer(request);
      assertThat(Bench.shown(alone)).doesNotContain("the engine failed");
      expected.put(
          request,
          Bench.shown(
              alone instanceof Answer.Failure
                  ? alone
                  : NaiveEvaluator.answer(bench.catalog(), text, repeats)));
      return request;
    }

    List<Request> batch(int mostTemplates, int mostRequests) {
      List<Request> batch = new ArrayList<>();
      for (int i = random.nextInt(mostTemplates); i >= 0; i--) {
        List<Request> template = templates.get(random.nextInt(templates.size()));
        random
            .ints(1 + random.nextInt(mostRequests), 0, template.size())
            .mapToObj(template::get)
            .forEach(batch::add);
      }
      Collections.shuffle(batch, random);
      return batch;
    }

    /** Spelling an answer takes longer than getting it, and the same ones come again and again. */
    private String shown(Answer answer) {
      return answer instanceof Answer.Rows own
          ? spelled.computeIfAbsent(own.rows(), rows -> Bench.shown(answer))
          : Bench.shown(answer);
    }

    /** One request in eight is cancelled, and as many have next to no time. */
    void check(List<Request> batch, boolean disturbed) {
      int[] fates = random.ints(batch.size(), 0, disturbed ? 8 : 1).toArray();
      List<CompletableFuture<Answer>> answers =
          bench.engine.submitAll(
              IntStream.range(0, fates.length)
                  .mapToObj(
                      i -> fates[i] == 1 ? batch.get(i).withTimeout(Duration.ZERO) : batch.get(i))
                  .toList(),
              Strategy.values()[1 + random.nextInt(6)]);
      IntStream.range(0, fates.length)
          .filter(i -> fates[i] == 2)
          .forEach(i -> answers.get(i).cancel(true));
      for (int i = 0; i < fates.length; i++) {
        String shown = fates[i] == 2 ? null : shown(Bench.await(answers.get(i)));
        if (shown != null
            && !shown.equals(expected.get(batch.get(i)))
            && !(fates[i] == 1 && shown.startsWith("timeout"))) {
          assertThat(shown)
              .as("%s in %s", batch.get(i), batch)
              .isEqualTo(expected.get(batch.get(i)));
        }
      }
      sources.forEach(source -> source.trips.clear());
      sources.forEach(source -> source.hints.clear());
    }

    @Override
    public void close() throws InterruptedException {
      for (int i = 0;
          i < 5000
              && bench.engine.statistics().heldBytes() + bench.engine.statistics().inFlight() != 0;
          i++) {
        Thread.sleep(2);
      }
      assertThat(bench.engine.statistics())
          .hasFieldOrPropertyWithValue("heldBytes", 0L)
          .hasFieldOrPropertyWithValue("inFlight", 0);
      for (LiveSource source : bench.catalog().sources()) {
        assertThat(source.retire(Duration.ofSeconds(10)))
            .as("%s is let go", source.name())
            .isTrue();
      }
      bench.close();
    }
  }

  @Property(tries = 20, seed = "20021")
  void aMemberGetsItsOwnAnswerWhateverBecomesOfTheOthers(@ForAll long seed) throws Exception {
    try (World world = new World(seed)) {
      // A read that takes a moment is still under way when its askers leave.
      world.sources.get(1).beforeRead =
          call ->
              LockSupport.parkNanos(ThreadLocalRandom.current().nextInt(50) == 0 ? 12_000_000 : 0);
      for (int i = 0; i < 10; i++) {
        world.check(world.batch(3, 20), true);
      }
    }
  }

  @Property(tries = 20, seed = "20022")
  void aMemberMeetsJustTheFailuresAndLimitsThatItWouldMeetAlone(@ForAll long seed)
      throws Exception {
    try (World world = new World(seed)) {
      Limits usual = Limits.defaults();
      world.bench.engine.limits(
          new Limits(1000, 15, usual.memoryBytes(), 1000, usual.timeout(), usual.swapWait()));
      for (TableSource source : world.sources) {
        // A call that another can serve would be spared its own failure.
        source.filters = false;
        source.beforeRead =
            call -> {
              Arguments arguments = call.arguments();
              if (arguments.size() > 1 && Objects.equals(arguments.get(3), 6L)) {
                throw CarpoolException.badArgument("unlucky");
              }
            };
      }
      // Whether a joined call is made at all depends on the costs that have been observed.
      world.templates.removeIf(
          template -> template.get(0).text().matches(".*[XYZ]\\.\\w+ = [XYZ]\\..*"));
      world.expected.replaceAll(
          (request, before) -> Bench.shown(world.bench.engine.answer(request)));
      for (int i = 0; i < 10 && !world.templates.isEmpty(); i++) {
        world.check(world.batch(3, 20), i % 2 == 0);
      }
    }
  }

  @Test
  @EnabledIfSystemProperty(named = "carpool.batches", matches = "\\d+")
  void manyRandomBatchesAgreeWithTheNaiveEvaluator() throws Exception {
    int batches = Integer.getInteger("carpool.batches");
    for (int first = 0; first < batches; first += BATCHES_OF_A_WORLD) {
      try (World world = new World(first)) {
        for (int i = first; i < Math.min(batches, first + BATCHES_OF_A_WORLD); i++) {
          world.check(world.batch(2, 6), i % 4 == 0);
        }
      }
    }
  }
}
