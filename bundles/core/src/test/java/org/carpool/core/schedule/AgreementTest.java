package org.carpool.core.schedule;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.carpool.api.agent.Answer;
import org.carpool.api.agent.Request;
import org.carpool.core.fake.Bench;
import org.carpool.core.fake.TableSource;
import org.carpool.core.merge.Strategy;
import org.junit.jupiter.api.Test;

/** The promise: every answer is what the request would have got alone. */
class AgreementTest {
  @Property(tries = 150, seed = "20011")
  void mergedUnmergedAndNaiveAnswersAgree(@ForAll long seed) {
    RandomBatches random = new RandomBatches(seed);
    try (Bench bench = new Bench().with("one", random.source()).with("two", random.source())) {
      List<String> requests = random.batch(false);
      Strategy merged = Strategy.values()[1 + Math.floorMod(seed, 6)];
      List<String> together = Bench.shown(bench.batch(merged, requests));
      List<String> apart = Bench.shown(bench.batch(Strategy.NONE, requests));
      for (int i = 0; i < requests.size(); i++) {
        String expected = Bench.shown(NaiveEvaluator.answer(bench.catalog(), requests.get(i)));
        assertThat(together.get(i)).as("%s: %s", merged, requests.get(i)).isEqualTo(expected);
        assertThat(apart.get(i)).as("none: %s", requests.get(i)).isEqualTo(expected);
      }
      assertThat(bench.engine.statistics().heldBytes()).isZero();
    }
  }

  @Property(tries = 80, seed = "20012")
  void errorsAreTheSameInABatchAsAlone(@ForAll long seed) {
    RandomBatches random = new RandomBatches(seed);
    try (Bench bench = new Bench().with("one", random.source()).with("two", random.source())) {
      List<String> requests = random.batch(true);
      List<String> together = Bench.shown(bench.batch(Strategy.DEFAULT, requests));
      for (int i = 0; i < requests.size(); i++) {
        assertThat(together.get(i))
            .as(requests.get(i))
            .isEqualTo(bench.ask(requests.get(i)))
            .doesNotContain("the engine failed");
      }
    }
  }

  @Property(tries = 40, seed = "20013")
  void independentClientsOfTwoCopiesGetTheirOwnAnswers(@ForAll long seed) {
    RandomBatches random = new RandomBatches(seed);
    TableSource copy = new RandomBatches(seed).source();
    copy.roundTripMillis /= 3;
    copy.schemas = seed % 3 != 0;
    try (Bench bench = new Bench().with("one", random.source()).with("two", copy)) {
      bench.withInvariants(
          """
          true => in(X, one:select(T, A, Op, V)) = in(Y, two:select(T, A, Op, V));
          true => in(X, one:all(T)) = in(Y, two:all(T));
          true => in(X, one:range(T, A, L, H)) subset in(Y, two:all(T));
          """);
      List<String> requests = random.batch(false);
      List<CompletableFuture<Answer>> answers =
          requests.parallelStream().map(Request::of).map(bench.engine::submit).toList();
      List<String> together = Bench.shown(bench.batch(Strategy.DEFAULT, requests));
      for (int i = 0; i < requests.size(); i++) {
        String expected = Bench.shown(NaiveEvaluator.answer(bench.catalog(), requests.get(i)));
        assertThat(Bench.shown(Bench.await(answers.get(i))))
            .as(requests.get(i))
            .isEqualTo(expected);
        assertThat(together.get(i)).as(requests.get(i)).isEqualTo(expected);
      }
    }
  }

  @Test
  void joinsThatAreTakenOrFilteredFromOthersGiveTheSameAnswers() {
    Random random = new Random(20016);
    String join =
        "r(X.n, Y.n) :- in(X, s:select(t, n, \">=\", %d)) & in(Y, s:range(u, n, %d, 9000)) & %s & X.n %s %d";
    List<String> links =
        List.of(
            "X.n = Y.n",
            "Y.n = X.n & X.parity = Y.parity",
            "X.parity = Y.parity & X.n < Y.n & Y.n < 305",
            "X.n = Y.n & X.parity != Y.parity");
    List<String> requests =
        Stream.generate(
                () ->
                    join.formatted(
                        100 * random.nextInt(4),
                        100 * random.nextInt(4),
                        links.get(random.nextInt(4)),
                        List.of("<", "!=").get(random.nextInt(2)),
                        2410 + 200 * random.nextInt(3)))
            .limit(120)
            .toList();
    try (Bench bench =
        new Bench().with("s", new TableSource().numbers("t", 2800).numbers("u", 2800))) {
      assertThat(Bench.shown(bench.batch(Strategy.DEFAULT, requests)))
          .isEqualTo(Bench.shown(bench.batch(Strategy.NONE, requests)));
      assertThat(bench.engine.statistics().joinsReused()).isGreaterThan(30);
    }
  }
}
