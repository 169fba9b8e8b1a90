package org.carpool.core.schedule;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.carpool.api.CarpoolException;
import org.carpool.api.Operator;
import org.carpool.api.Row;
import org.carpool.api.agent.Answer;
import org.carpool.api.agent.Request;
import org.carpool.api.source.Filter;
import org.carpool.api.source.Hints;
import org.carpool.core.catalog.LiveSource;
import org.carpool.core.fake.Bench;
import org.carpool.core.fake.Gate;
import org.carpool.core.fake.TableSource;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** The rules that keep sharing correct. */
class SharingRulesTest {
  private final TableSource source = new TableSource().numbers("t", 100);
  private Bench bench = new Bench();

  @AfterEach
  void close() {
    bench.close();
  }

  private List<String> batch(String... requests) {
    return Bench.shown(bench.with("s", source).batch(requests));
  }

  private static String range(Object low, Object high) {
    return "r(X.n) :- in(X, s:range(t, n, " + low + ", " + high + "))";
  }

  private static String atLeast(Object low) {
    return "r(X.n) :- in(X, s:select(t, n, \">=\", " + low + "))";
  }

  @Test
  void numbersWrittenAsTextAreOrderedAsTheSourceReadsThem() {
    assertThat(batch(range("\"9\"", "\"11\""), range("\"10\"", "\"11\"")))
        .containsExactly("9 | 10 | 11", "10 | 11");
    assertThat(source.trips).containsExactly("range(\"t\", \"n\", 9, 11)");
  }

  @Test
  void twoSpellingsOfACallAreOneCall() {
    assertThat(batch(range(3, 4), "r(X.n) :- in(X, s:range(\"T\", \"N\", 3.0, \"4\"))"))
        .containsExactly("3 | 4", "3 | 4");
    assertThat(source.trips).hasSize(1);
  }

  @Test
  void aCallWithoutAFilterIsNeverPickedFromAnother() {
    source.filters = false;
    assertThat(batch(atLeast(97), atLeast(98), atLeast(98)))
        .containsExactly("97 | 98 | 99", "98 | 99", "98 | 99");
    assertThat(source.trips).hasSize(2);
    assertThat(bench.explain(atLeast(97), atLeast(98)).text()).contains("gives no filter");
  }

  @Test
  void noInequalityHoldsOfAnUnorderedArgument() {
    source.ordered = false;
    source.estimates = false;
    batch(atLeast(97), atLeast(98));
    assertThat(source.trips).hasSize(2);
  }

  @Test
  void aSharedCallIsPushedOnlyWhatAllItsRidersWouldDrop() {
    assertThat(batch(atLeast(0) + " & X.n > 97", atLeast(1) + " & X.n >= 96 & X.parity = odd"))
        .containsExactly("98 | 99", "97 | 99");
    assertThat(source.hints).singleElement().hasToString("n >= 96");
  }

  @Test
  void aComparisonIsAppliedEvenIfTheSourceIgnoresIt() {
    source.schemas = false;
    assertThat(batch(atLeast(0) + " & X.n > 98")).containsExactly("99");
    assertThat(source.hints).singleElement().hasToString("");
  }

  @Test
  void aResultThatFailsHalfWayServesNobody() {
    source.afterRead =
        call -> {
          if (call.arguments().get(3).equals(97L)) {
            throw new IllegalStateException("the line dropped");
          }
        };
    assertThat(batch(atLeast(97), atLeast(98)))
        .containsExactly(
            "source_failed: line 1, column 17: s:select (bundle test.bundle) failed: the line dropped",
            "98 | 99");
  }

  @Test
  void aResultThatWasCutShortServesNobodyEvenIfTheSourceHidesIt() {
    source.beforeRead =
        call -> {
          try {
            call.emit(
                call.arguments().get(3).equals(97L)
                    ? "no row"
                    : Row.of(source.schema("t"), 98, "even"));
          } catch (CarpoolException e) {
            source.trips.add("swallowed");
          }
        };
    List<String> answers = batch(atLeast(97), atLeast(98));
    assertThat(answers.get(0)).contains("bundle test.bundle breaks its contract");
    assertThat(answers.get(1)).isEqualTo("98 | 99");
  }

  @Test
  void anEmptyResultServesItsRiders() {
    assertThat(batch(atLeast(500), atLeast(600))).containsExactly("", "");
    assertThat(source.trips).hasSize(1);
  }

  @Test
  void aBadKeyInABatchFailsOnlyItsOwnRequestAfterBoundedRetries() {
    source.batches = true;
    source.millisPerRow = 0.1;
    source.beforeRead =
        call -> {
          if (call.arguments().get(3).equals(13L)) {
            throw CarpoolException.badArgument("unlucky");
          }
        };
    List<String> answers =
        batch(IntStream.range(0, 64).mapToObj(n -> range(n, n)).toArray(String[]::new));
    for (int n = 0; n < 64; n++) {
      assertThat(answers.get(n))
          .isEqualTo(n == 13 ? "bad_argument: line 1, column 17: unlucky" : "" + n);
    }
    assertThat(source.trips.size()).isLessThanOrEqualTo(16);
  }

  @Test
  void aWidenedCallThatGrowsTooLargeGoesAgainInSmallerOnes() {
    bench.close();
    Limits usual = Limits.defaults();
    bench = new Bench(new Limits(1000, 100_000, 700_000, 100, usual.timeout(), usual.swapWait()));
    source.numbers("t", 6000).estimates = false;
    bench.with(new LiveSource("s", "test.bundle", source, 1, 0));
    List<Answer> answers =
        bench.batch(
            range(0, 1500), range(1500, 3000), range(3000, 4500), range(4500, 6000), range(0, 0));
    assertThat(answers)
        .map(answer -> ((Answer.Rows) answer).rows().size())
        .containsExactly(1501, 1501, 1501, 1500, 1);
    assertThat(source.trips.get(0)).isEqualTo("range(\"t\", \"n\", 0, 6000)");
    assertThat(bench.ask(range(0, 6000))).startsWith("too_large");
    assertThat(bench.engine.statistics().heldBytes()).isZero();
  }

  @Test
  void aSourceThatIsDownIsNotTriedAgainForEachRider() {
    source.healthy = false;
    source.beforeRead = call -> source.checkHealth();
    assertThat(batch(atLeast(1), atLeast(2), atLeast(3)))
        .allMatch(answer -> answer.startsWith("source_failed"));
    assertThat(source.trips).hasSize(1);
  }

  @Test
  void aRiderThatIsCancelledOrTimesOutLeavesTheOthersTheirAnswer() throws Exception {
    Gate gate = new Gate();
    source.beforeRead = call -> gate.pass();
    List<CompletableFuture<Answer>> answers =
        bench
            .with("s", source)
            .engine
            .submitAll(
                List.of(
                    Request.of(atLeast(97)),
                    Request.of(atLeast(98)).withTimeout(Duration.ofMillis(50)),
                    Request.of(atLeast(99))));
    gate.awaitArrival();
    answers.get(0).cancel(true);
    assertThat(Bench.shown(Bench.await(answers.get(1))))
        .isEqualTo("timeout: no answer within 50 ms");
    gate.open();
    assertThat(Bench.shown(Bench.await(answers.get(2)))).isEqualTo("99");
  }

  @Test
  void noRequestJoinsAReadThatBeganBeforeItCame() throws Exception {
    Gate gate = new Gate();
    source.afterRead = call -> gate.pass();
    CompletableFuture<Answer> early =
        bench.with("s", source).engine.submit(Request.of(atLeast(99)));
    gate.awaitArrival();
    source.numbers("t", 101);
    CompletableFuture<Answer> late = bench.engine.submit(Request.of(atLeast(99)));
    gate.open();
    assertThat(Bench.shown(Bench.await(early))).isEqualTo("99");
    assertThat(Bench.shown(Bench.await(late))).isEqualTo("99 | 100");
  }

  @Test
  void aChainOfOverlappingRangesBecomesOneCall() {
    batch(range(30, 40), range(10, 20), range(40, 45), range(18, 31), range(12, 14));
    assertThat(source.trips).containsExactly("range(\"t\", \"n\", 10, 45)");
  }

  @Test
  void rangesFarApartAreNotCoveredIfThatCostsMore() {
    source.millisPerRow = 1;
    batch(range(1, 2), range(50, 51), range(97, 98));
    assertThat(source.trips).hasSize(3);
  }

  @Test
  void manyScatteredCallsOnASmallTableBecomeOneThatNobodyAskedFor() {
    assertThat(batch(range(1, 2), range(50, 51), range(97, 98), range(70, 70)))
        .containsExactly("1 | 2", "50 | 51", "97 | 98", "70");
    assertThat(source.trips).containsExactly("all(\"t\")");
  }

  @Test
  void identicalCallsGoApartIfPushdownBeatsSharing() {
    source.numbers("t", 2000);
    String all = "r(X.n) :- in(X, s:all(t)) & ";
    assertThat(batch(all + "X.n = 7", all + "X.parity = none")).containsExactly("7", "");
    assertThat(source.hints)
        .map(Hints::toString)
        .containsExactlyInAnyOrder("n = 7", "parity = \"none\"");
  }

  @Test
  void aLargeCallWaitsForTheKeysOfASmallOne() {
    source.numbers("big", 5000);
    assertThat(
            batch(
                    "r(Y.n) :- in(X, s:select(t, parity, \"=\", odd)) & in(Y, s:all(big)) & X.n = Y.n & X.n != 1")
                .get(0))
        .startsWith("3 | 5 | 7");
    assertThat(source.hints.get(1)).hasToString("n != 1 & n among 49 keys");
  }

  @Test
  void aLargeCallThatManyShareDoesNotWaitForTheirKeys() {
    source.numbers("big", 1000);
    String join =
        "r(Y.n) :- in(X, s:select(t, parity, \"=\", odd)) & in(Y, s:all(big)) & X.n = Y.n & X.parity != \"%d\"";
    assertThat(batch(IntStream.range(0, 200).mapToObj(join::formatted).toArray(String[]::new)))
        .allMatch(answer -> answer.startsWith("1 | 3 | 5"));
    assertThat(source.hints).hasSize(2).allMatch(hints -> hints.keys().isEmpty());
  }

  @Test
  void aCallThatWentWithoutItsKeysForTheSakeOfOthersGoesWithThemIfItFails() {
    source.numbers("big", 1000).beforeRead =
        call -> {
          if (call.arguments().get(0).equals("big") && call.hints().keys().isEmpty()) {
            throw CarpoolException.badArgument("a far row is unreadable");
          }
        };
    assertThat(
            batch(
                "r(Y.n) :- in(X, s:select(t, parity, \"=\", odd)) & in(Y, s:all(big)) & X.n = Y.n",
                "in(Y, s:all(big))"))
        .satisfiesExactly(
            joined -> assertThat(joined).startsWith("1 | 3 | 5"),
            whole -> assertThat(whole).endsWith("unreadable"));
  }

  @Test
  void dependentCallsOfAllRequestsShareOneWave() {
    source.batches = true;
    source.millisPerRow = 0.1;
    String chain =
        "r(Y.n) :- in(X, s:range(t, n, %d, %d)) & in(N, ag:addition(X.n, 50)) & in(Y, s:select(t, n, \"=\", N))";
    assertThat(batch(chain.formatted(1, 2), chain.formatted(2, 3)))
        .containsExactly("51 | 52", "52 | 53");
    assertThat(source.trips).containsExactly("range(\"t\", \"n\", 1, 3)", "select x3");
  }

  @Test
  void theCheaperOfTwoCopiesServesBothButALoneCallGoesWhereItSays() {
    TableSource copy = new TableSource().numbers("t", 100);
    copy.roundTripMillis = 0.1;
    bench
        .with("copy", copy)
        .withInvariants("true => in(X, s:select(T, A, Op, V)) = in(Y, copy:select(T, A, Op, V))");
    assertThat(batch(atLeast(99), atLeast(99).replace("s:", "copy:"))).containsExactly("99", "99");
    assertThat(source.trips).isEmpty();
    assertThat(bench.ask(atLeast(99))).isEqualTo("99");
    assertThat(source.trips).hasSize(1);
    assertThat(copy.trips).hasSize(1);
  }

  @Test
  void aFilterThatMissesItsSchemaCountsAsNone() {
    source.spoilFilter = filter -> filter.and(Filter.where("n", Operator.AT_MOST, "x"));
    assertThat(batch(atLeast(98), atLeast(99))).containsExactly("98 | 99", "99");
    assertThat(source.trips).hasSize(2);
  }

  @Test
  void aBadDependentCallFailsOnlyTheRequestsThatMakeIt() {
    source.batches = true;
    source.millisPerRow = 0.1;
    source.beforeRead =
        call -> {
          if (call.arguments().size() == 4
              && call.arguments().get(2).equals("=")
              && call.arguments().get(3).equals(7L)) {
            throw CarpoolException.badArgument("unlucky");
          }
        };
    String chain =
        "r(Y.n) :- in(X, s:range(t, n, %d, %d)) & in(Y, s:select(t, n, \"=\", X.n)) & Y.n >= %d";
    assertThat(
            batch(
                chain.formatted(0, 5, 4),
                chain.formatted(2, 8, 0),
                chain.formatted(1, 6, 5),
                chain.formatted(3, 7, 0)))
        .map(answer -> answer.replaceAll(":.*", ""))
        .containsExactly("4 | 5", "bad_argument", "5 | 6", "bad_argument");
    assertThat(bench.engine.statistics().sources().get("s").callsAsked())
        .isEqualTo(4 + 6 + 7 + 6 + 5);
  }

  private void limitMemory(long bytes) {
    Limits usual = Limits.defaults();
    bench.engine.limits(
        new Limits(1000, 100_000, bytes, 10_000, usual.timeout(), usual.swapWait()));
  }

  @Test
  void anotherRequestCannotTakeAwayTheKeysThatMakeACallFit() {
    limitMemory(400_000);
    source.numbers("big", 5000);
    assertThat(
            batch(
                "r(Y.n) :- in(X, s:range(t, n, 3, 3)) & in(Y, s:all(big)) & X.parity = Y.parity & X.n = Y.n",
                "r(Y.n) :- in(X, s:select(t, parity, \"=\", odd)) & in(Y, s:all(big)) & X.n = Y.n & X.n != 1",
                "r(Y.n) :- in(Y, s:all(big)) & Y.n = 5"))
        .map(answer -> answer.split(" ")[0])
        .containsExactly("3", "3", "5");
  }

  @Test
  void aRiderIsNotBlamedForTheWiderNeedOfOthers() {
    limitMemory(400_000);
    source.numbers("big", 5000).filters = false;
    String chain =
        "r(Y.n) :- in(X, s:range(t, n, %d, %d)) & in(Y, s:select(%s, n, \">=\", X.n)) & Y.n >= %d";
    String late = chain.formatted(0, 4, "big", 4999);
    assertThat(batch(late, late, chain.formatted(95, 99, "t", 0)))
        .containsExactly("4999", "4999", "95 | 96 | 97 | 98 | 99");
  }

  @Test
  void manySmallResultsOfOneRequestCountTowardsItsLimit() {
    limitMemory(600_000);
    source.filters = false;
    assertThat(
            batch("r(N) :- in(X, s:all(t)) & in(Y, s:select(t, n, \"!=\", X.n)) & N = Y.parity")
                .get(0))
        .startsWith("too_large");
  }

  @Test
  void aLargeBatchFinishesItsRequestsBeforeTheirRowsFillTheMemory() {
    limitMemory(400_000);
    source.filters = false;
    String twoWaves =
        "r(Y.n) :- in(X, s:select(t, n, \"!=\", %d)) & X.parity = X.parity & in(Y, s:range(t, parity, X.parity, even)) & Y.n = 2";
    bench.with(new LiveSource("s", "test.bundle", source, 1, 200));
    assertThat(
            Bench.shown(
                bench.batch(
                    IntStream.range(0, 60).mapToObj(twoWaves::formatted).toArray(String[]::new))))
        .containsOnly("2");
  }
}
