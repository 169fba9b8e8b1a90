package org.carpool.core.schedule;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import org.carpool.api.agent.Answer;
import org.carpool.api.agent.Request;
import org.carpool.core.catalog.Catalog;
import org.carpool.core.catalog.LiveSource;
import org.carpool.core.dispatch.Statistics;
import org.carpool.core.fake.Bench;
import org.carpool.core.fake.Gate;
import org.carpool.core.fake.TableSource;
import org.carpool.core.merge.Strategy;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class SchedulingTest {
  private final TableSource source = new TableSource().numbers("t", 100);
  private final LiveSource narrow = new LiveSource("s", "test.bundle", source, 1, 0);
  private final Gate gate = new Gate();
  private final Bench bench = new Bench().with(narrow);

  @AfterEach
  void close() {
    gate.open();
    bench.close();
  }

  private static Request atLeast(int low) {
    return Request.of("r(X.n) :- in(X, s:select(t, n, \">=\", " + low + "))");
  }

  private static String shown(CompletableFuture<Answer> answer) {
    return Bench.shown(Bench.await(answer));
  }

  /** Keeps the source's only place busy. */
  private CompletableFuture<Answer> occupy() throws InterruptedException {
    source.beforeRead = call -> gate.pass();
    CompletableFuture<Answer> first = bench.engine.submit(atLeast(99));
    gate.awaitArrival();
    return first;
  }

  private void awaitQueued(int asks) throws InterruptedException {
    for (int i = 0;
        i < 15_000 && bench.engine.statistics().sources().get("s").callsAsked() <= asks;
        i++) {
      Thread.sleep(2);
    }
    // Calls are counted just before they are queued.
    Thread.sleep(100);
  }

  @Test
  void whatQueuesWhileASourceIsBusyIsTheNextBatch() throws Exception {
    occupy();
    List<CompletableFuture<Answer>> later =
        IntStream.range(50, 99).mapToObj(n -> bench.engine.submit(atLeast(n))).toList();
    awaitQueued(49);
    gate.open();
    assertThat(later).map(SchedulingTest::shown).allMatch(rows -> rows.endsWith("98 | 99"));
    assertThat(source.trips).hasSize(2);
  }

  @Test
  void callsGatherBehindAWidelySharedTripOnlyBriefly() throws Exception {
    source.millisPerRow = 1;
    source.beforeRead = call -> gate.pass();
    bench
        .with("s", source)
        .engine
        .submitAll(List.of(atLeast(1), atLeast(2), atLeast(3), atLeast(4)));
    gate.awaitArrival();
    source.beforeRead = call -> {};
    assertThat(shown(bench.engine.submit(atLeast(99)))).isEqualTo("99");
  }

  @Test
  void requestsThatMeetByChanceGoSideBySideWhileTheirSourceHasRoom() throws Exception {
    bench.with("s", source);
    source.beforeCanonical = gate::pass;
    bench.engine.submit(atLeast(1));
    gate.awaitArrival();
    source.beforeCanonical = () -> {};
    // Both wait for the thread that is held, and are taken up together.
    CompletableFuture<Answer> one = bench.engine.submit(atLeast(98));
    CompletableFuture<Answer> other = bench.engine.submit(atLeast(99));
    assertThat(shown(one) + ", " + shown(other)).isEqualTo("98 | 99, 99");
    assertThat(source.trips).hasSize(2);
  }

  @Test
  void rangesOfOneResultShareTheirCellsAndGiveTheirMemoryBack() {
    List<String> ranges =
        IntStream.range(0, 40)
            .mapToObj(low -> "r(X.n) :- in(X, s:select(t, n, \">=\", " + low + "))")
            .toList();
    assertThat(Bench.shown(bench.batch(Strategy.DEFAULT, ranges)))
        .isEqualTo(Bench.shown(bench.batch(Strategy.NONE, ranges)));
    assertThat(bench.engine.statistics().heldBytes()).isZero();
  }

  @Test
  void aSlowSourceDelaysOnlyItsOwnRequestsEvenWithinABatch() throws Exception {
    bench.with("quick", new TableSource().numbers("t", 5));
    occupy();
    String twoWaves = "r(N) :- in(X, %s:select(t, n, \"=\", 4)) & in(N, ag:addition(X.n, 1))";
    List<CompletableFuture<Answer>> both =
        bench.engine.submitAll(
            List.of(Request.of(twoWaves.formatted("s")), Request.of(twoWaves.formatted("quick"))));
    assertThat(shown(both.get(1))).isEqualTo("5");
    assertThat(both.get(0)).isNotDone();
  }

  @Test
  void aHigherPriorityGoesFirst() throws Exception {
    bench.engine.strategy(Strategy.NONE);
    occupy();
    List<CompletableFuture<Answer>> later =
        bench.engine.submitAll(
            List.of(atLeast(1), atLeast(2).withPriority(5), atLeast(3).withPriority(-5)));
    awaitQueued(3);
    gate.open();
    later.forEach(Bench::await);
    assertThat(source.trips)
        .map(trip -> trip.replaceAll("\\D", ""))
        .containsExactly("99", "2", "1", "3");
  }

  @Test
  void aLowPriorityOvertakesOnceItHasWaited() {
    assertThat(Wave.rank(0, 0, false))
        .isLessThan(Wave.rank(Duration.ofSeconds(6).toNanos(), 100, false));
  }

  @Test
  void aHungCallIsInterruptedWhenItsRequestTimesOutAndTheSourceServesAgain() {
    source.beforeRead = call -> gate.pass();
    assertThat(Bench.shown(bench.engine.answer(atLeast(99).withTimeout(Duration.ofMillis(30)))))
        .startsWith("timeout");
    assertThat(Thread.interrupted()).isFalse();
    source.beforeRead = call -> {};
    assertThat(shown(bench.engine.submit(atLeast(99)))).isEqualTo("99");
  }

  @Test
  void aCallThatIgnoresItsCancellingLosesItsPlace() throws Exception {
    source.beforeRead =
        call -> {
          call.onCancel(() -> source.trips.add("cancelled"));
          gate.pass();
        };
    CompletableFuture<Answer> hung = bench.engine.submit(atLeast(99));
    gate.awaitArrival();
    source.beforeRead = call -> {};
    hung.cancel(true);
    assertThat(shown(bench.engine.submit(atLeast(99)))).isEqualTo("99");
    assertThat(source.trips).contains("cancelled");
  }

  @Test
  void theRateLimitSpacesRoundTrips() {
    List<Long> starts = new CopyOnWriteArrayList<>();
    source.beforeRead = call -> starts.add(System.nanoTime());
    long before = System.nanoTime();
    bench.with(new LiveSource("s", "test.bundle", source, 4, 50));
    bench.batch(Strategy.NONE, Collections.nCopies(6, atLeast(99).text()));
    assertThat(starts).hasSize(6);
    assertThat(Duration.ofNanos(Collections.max(starts) - before))
        .isGreaterThanOrEqualTo(Duration.ofMillis(100));
  }

  @Test
  void requestsPastTheQueueLengthAreRefusedAtOnce() throws Exception {
    Limits usual = Limits.defaults();
    bench.engine.limits(
        new Limits(60, 2, usual.memoryBytes(), 2, usual.timeout(), usual.swapWait()));
    CompletableFuture<Answer> first = occupy();
    assertThat(shown(bench.engine.submit(Request.of("X = " + "1".repeat(60)))))
        .isEqualTo("too_large: the request has more than 60 characters");
    CompletableFuture<Answer> second = bench.engine.submit(atLeast(97));
    assertThat(bench.engine.submit(atLeast(99)))
        .isCompletedWithValueMatching(answer -> Bench.shown(answer).startsWith("overloaded"));
    gate.open();
    assertThat(shown(first)).isEqualTo("99");
    assertThat(shown(second))
        .isEqualTo("too_large: the answer has more than 2 rows. Ask for fewer");
  }

  @Test
  void aSourceThatLeavesFinishesItsCallsWhileNewRequestsWaitForTheNext() throws Exception {
    CompletableFuture<Answer> inFlight = occupy();
    bench.engine.publish(new Catalog(List.of(), Set.of("s"), Map.of(), List.of()));
    CompletableFuture<Answer> waiting = bench.engine.submit(atLeast(99));
    assertThat(narrow.retire(Duration.ofMillis(20))).isFalse();
    gate.open();
    assertThat(narrow.retire(Duration.ofSeconds(30))).isTrue();
    assertThat(shown(inFlight)).isEqualTo("99");
    assertThat(waiting).isNotDone();
    bench.with("s", new TableSource().numbers("t", 101));
    assertThat(shown(waiting)).isEqualTo("99 | 100");
  }

  @Test
  void aSourceThatNeverComesFailsItsRequestsWithTheReason() {
    Limits usual = Limits.defaults();
    bench.engine.limits(
        new Limits(100, 100, usual.memoryBytes(), 100, usual.timeout(), Duration.ofMillis(20)));
    bench.engine.publish(
        new Catalog(List.of(), Set.of("s"), Map.of("t", "no such file"), List.of()));
    assertThat(shown(bench.engine.submit(atLeast(1))))
        .endsWith("source \"s\" is not ready: it is still being opened");
    assertThat(bench.ask("in(X, t:all(t))"))
        .isEqualTo("source_failed: line 1, column 7: source \"t\" is not ready: no such file");
  }

  @Test
  void requestsHeldByAPauseLeaveAsOneBatch() {
    bench.engine.pause();
    List<CompletableFuture<Answer>> held =
        List.of(bench.engine.submit(atLeast(98)), bench.engine.submit(atLeast(99)));
    assertThat(source.trips).isEmpty();
    bench.engine.resume();
    assertThat(held).map(SchedulingTest::shown).containsExactly("98 | 99", "99");
    assertThat(source.trips).hasSize(1);
  }

  @Test
  void closingAnswersWhatWasAcceptedAndRefusesTheRest() {
    bench.engine.pause();
    CompletableFuture<Answer> accepted = bench.engine.submit(atLeast(99));
    bench.engine.close(Duration.ofSeconds(30));
    assertThat(shown(accepted)).isEqualTo("99");
    assertThat(shown(bench.engine.submit(atLeast(99))))
        .isEqualTo("overloaded: the agent is stopping");
  }

  @Test
  void aStandingBatchKeepsItsPlanButReadsAfresh() {
    Engine.Standing standing = bench.engine.standing(List.of(atLeast(98), atLeast(99)));
    assertThat(standing.run()).map(SchedulingTest::shown).containsExactly("98 | 99", "99");
    int planning = source.estimated.get();
    source.numbers("t", 101);
    assertThat(standing.run())
        .map(SchedulingTest::shown)
        .containsExactly("98 | 99 | 100", "99 | 100");
    assertThat(source.estimated.get()).isEqualTo(planning);
    assertThat(bench.engine.statistics().sources().get("s"))
        .isEqualTo(new Statistics.Traffic(4, 2, 5));
  }

  @Test
  void aHugeJoinEndsWithItsOwnRequestAndHoldsUpNoOther() {
    source.numbers("t", 3000);
    String all = "in(X, s:all(t)) & in(Y, s:all(t)) & in(Z, s:all(t)) & X.n != Y.n & Y.n != Z.n";
    Limits usual = Limits.defaults();
    bench.engine.limits(new Limits(1000, 100, 40 << 20, 100, usual.timeout(), usual.swapWait()));
    assertThat(Bench.shown(bench.batch(all, atLeast(2999).text())))
        .satisfiesExactly(
            huge -> assertThat(huge).startsWith("too_large"),
            small -> assertThat(small).isEqualTo("2999"));
  }
}
