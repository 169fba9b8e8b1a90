package org.carpool.core.schedule;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.carpool.api.CarpoolException;
import org.carpool.api.Type;
import org.carpool.api.agent.Answer;
import org.carpool.api.agent.Request;
import org.carpool.api.source.Arguments;
import org.carpool.api.source.Call;
import org.carpool.api.source.Effect;
import org.carpool.api.source.Read;
import org.carpool.api.source.Signature;
import org.carpool.core.catalog.Catalog;
import org.carpool.core.fake.Bench;
import org.carpool.core.fake.Gate;
import org.carpool.core.fake.TableSource;
import org.carpool.core.merge.Strategy;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class EffectsTest {
  private static final String SLOW_WRITE = "in(X, s:range(t, n, 1, 1)) & in(W, out:add(log, X.n))";

  private final List<String> writes = new CopyOnWriteArrayList<>();
  private final TableSource table = new TableSource().numbers("t", 10);
  private final Gate gate = new Gate();
  private final Bench bench =
      new Bench()
          .with("s", table)
          .with("out", () -> List.of(new Write("add", false), new Write("put", true), new Count()));

  /** Writes values to a named log, and refuses the value 13. */
  private final class Write implements Effect {
    private final String name;
    private final boolean idempotent;

    Write(String name, boolean idempotent) {
      this.name = name;
      this.idempotent = idempotent;
    }

    @Override
    public Signature signature() {
      return Signature.of(name).with("Log", Type.TEXT).with("Value", Type.INTEGER);
    }

    @Override
    public Object target(Arguments arguments) {
      return arguments.text(0);
    }

    @Override
    public boolean idempotent() {
      return idempotent;
    }

    @Override
    public void apply(List<Call> calls) {
      String log = calls.get(0).arguments().text(0);
      writes.add(log + calls.stream().map(call -> call.arguments().get(1)).toList());
      if (log.equals("broken")) {
        throw new IllegalStateException("the disk is full");
      }
      for (Call call : calls) {
        if (call.arguments().integer(1) == 13) {
          call.fail(CarpoolException.badArgument("unlucky"));
        } else {
          call.emit(call.arguments().get(1));
        }
      }
    }
  }

  /** Reads how many writes there were. */
  private final class Count implements Read {
    @Override
    public Signature signature() {
      return Signature.of("count").with("After", Type.ANY);
    }

    @Override
    public void read(Call call) {
      call.emit(writes.size());
    }
  }

  @AfterEach
  void close() {
    gate.open();
    bench.close();
  }

  @Test
  void effectsOnOneTargetGoTogetherInRequestOrderHoweverManyWavesComeBefore() {
    bench.batch(
        "in(A, ag:addition(0, 1)) & in(B, ag:addition(A, 0)) & in(W, out:add(log, B))",
        "in(W, out:add(log, 2))",
        "in(X, s:range(t, n, 3, 4)) & in(W, out:add(log, X.n))");
    assertThat(writes).containsExactly("log[1, 2, 3, 4]");
  }

  @Test
  void aLaterRequestWaitsForAnEarlierOnesSecondEffect() {
    bench.batch("in(V, out:put(charts, 1)) & in(W, out:add(deck, V))", "in(W, out:add(deck, 2))");
    assertThat(String.join("", writes).replaceAll("\\D", "")).isEqualTo("112");
  }

  @Test
  void identicalEffectsRunOnceOnlyIfIdempotent() {
    assertThat(Bench.shown(bench.batch("in(W, out:put(a, 1))", "in(W, out:put(a, 1))")))
        .containsExactly("1", "1");
    bench.batch("in(W, out:add(b, 1))", "in(W, out:add(b, 1))");
    assertThat(writes).containsExactly("a[1]", "b[1, 1]");
  }

  @Test
  void withoutMergingEachRequestWritesByItselfInOrder() {
    bench.batch(
        Strategy.NONE,
        List.of("in(W, out:put(a, 2))", "in(W, out:put(a, 1))", "in(W, out:put(a, 2))"));
    assertThat(writes).containsExactly("a[2]", "a[1]", "a[2]");
  }

  @Test
  void anEffectRunsOnlyForBindingsThatPassAllElse() {
    assertThat(
            bench.ask(
                "r(W) :- in(W, out:add(log, X.n)) & in(X, s:all(t)) & in(D, ag:subtraction(X.n, 8)) & D >= 0"))
        .isEqualTo("8 | 9");
    assertThat(bench.ask("in(W, out:add(log, 1)) & in(X, s:range(t, n, 50, 60))")).isEmpty();
    assertThat(bench.ask("in(V, out:add(first, 1)) & in(W, out:add(second, 2)) & W > 5")).isEmpty();
    assertThat(writes).containsExactly("log[8, 9]", "second[2]");
  }

  @Test
  void aReadSeesAnEffectOfItsBatchOnlyIfItDependsOnIt() {
    assertThat(
            Bench.shown(
                bench.batch(
                    "r(N) :- in(W, out:add(log, 1)) & in(N, out:count(W))",
                    "r(N) :- in(A, ag:addition(1, 1)) & in(B, ag:addition(A, 1)) & in(N, out:count(B))")))
        .containsExactly("1", "0");
  }

  @Test
  void aFailedEffectIsNeverTriedAgainAndHurtsNoOtherCall() {
    assertThat(
            Bench.shown(
                bench.batch(
                    "in(W, out:add(broken, 1))",
                    "in(W, out:add(broken, 2))",
                    "in(W, out:add(log, 13))",
                    "in(W, out:add(log, 3))")))
        .map(answer -> answer.replaceAll(":.*", ""))
        .containsExactly("source_failed", "source_failed", "bad_argument", "3");
    assertThat(writes).containsExactlyInAnyOrder("broken[1, 2]", "log[13, 3]");
  }

  @Test
  void separateClientsOfOneSourceWriteInTheOrderOfTheirArrival() {
    for (int round = 0; round < 50; round++) {
      writes.clear();
      Stream.of(
              "in(N, out:count(0)) & in(M, ag:addition(N, 1)) & in(W, out:add(log, M))",
              "in(W, out:add(log, 2))")
          .map(Request::of)
          .map(bench.engine::submit)
          .toList()
          .forEach(Bench::await);
      assertThat(String.join("", writes).replaceAll("\\D", "")).isEqualTo("12");
    }
  }

  @Test
  void aClientsWriteWaitsForNoOtherClientsSource() throws Exception {
    table.beforeRead = call -> gate.pass();
    List<CompletableFuture<Answer>> slow =
        bench.engine.submitAll(
            Stream.of(SLOW_WRITE, "in(W, out:add(log, 3))").map(Request::of).toList());
    gate.awaitArrival();
    assertThat(Bench.shown(Bench.await(bench.engine.submit(Request.of("in(W, out:add(log, 2))")))))
        .isEqualTo("2");
    gate.open();
    slow.forEach(Bench::await);
    assertThat(writes).containsExactly("log[2]", "log[1, 3]");
  }

  @Test
  void aWatchThatWritesWaitsForNoOtherWatch() {
    table.beforeRead = call -> gate.pass();
    List<CompletableFuture<Answer>> answers =
        bench
            .engine
            .standing(
                Stream.of("in(X, s:all(t))", SLOW_WRITE, "in(W, out:add(log, 2))")
                    .map(Request::of)
                    .toList())
            .run();
    assertThat(Bench.shown(Bench.await(answers.get(2)))).isEqualTo("2");
    assertThat(answers.subList(0, 2)).noneMatch(CompletableFuture::isDone);
  }

  @Test
  void anIdempotentEffectIsLeftOutOnlyIfNoOtherLiesInBetween() {
    bench.batch(
        Stream.of(1, 1, 2, 1, 1).map("in(W, out:put(k, %d))"::formatted).toArray(String[]::new));
    assertThat(writes).containsExactly("k[1, 2, 1]");
  }

  @Test
  void aClientThatMayOnlyReadIsRefused() {
    assertThat(
            Bench.shown(bench.engine.answer(Request.of("in(W, out:add(log, 1))").withoutEffects())))
        .startsWith("unauthorized");
    assertThat(bench.explain("in(W, out:add(log, 1))").text()).contains("out:add");
    assertThat(writes).isEmpty();
  }

  @Test
  void aRequestThatWaitsForItsSourceKeepsItsPlaceAmongTheEffectsOfItsBatch() {
    bench.engine.publish(
        new Catalog(bench.catalog().sources(), Set.of("late"), Map.of(), List.of()));
    List<CompletableFuture<Answer>> answers =
        bench.engine.submitAll(
            Stream.of(SLOW_WRITE.replace("s:", "late:"), "in(W, out:add(log, 2))")
                .map(Request::of)
                .toList());
    assertThat(bench.ask("in(N, out:count(0))")).isEqualTo("0");
    bench.with("late", table);
    answers.forEach(Bench::await);
    assertThat(writes).containsExactly("log[1, 2]");
  }
}
