package org.carpool.core.schedule;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.carpool.api.Row;
import org.carpool.api.Schema;
import org.carpool.api.Type;
import org.carpool.api.source.Arguments;
import org.carpool.api.source.Call;
import org.carpool.api.source.CodeCall;
import org.carpool.api.source.Effect;
import org.carpool.api.source.Premise;
import org.carpool.api.source.Read;
import org.carpool.api.source.Signature;
import org.carpool.api.source.Source;
import org.carpool.core.fake.Bench;
import org.carpool.core.merge.Strategy;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** A source that plans from what it remembers, while its records get other fields. */
class StartingOverTest {
  private final Remembering source = new Remembering();
  private final Bench bench = new Bench().with("s", source);

  private final class Remembering implements Source {
    volatile String actual = "old";
    volatile Memory known = new Memory("old");
    volatile long changedAt = System.nanoTime();
    volatile Runnable afterLook = () -> {};
    final AtomicInteger written = new AtomicInteger();

    final class Memory implements Premise {
      final Schema schema;

      Memory(String field) {
        schema = Schema.builder().add(field, Type.INTEGER).build();
      }

      @Override
      public boolean holds() {
        return known == this;
      }
    }

    synchronized void look() {
      if (!known.schema.names().contains(actual)) {
        known = new Memory(actual);
        changedAt = System.nanoTime();
      }
      afterLook.run();
    }

    @Override
    public CompletionStage<Boolean> hasChangedSince(long nanoTime) {
      return CompletableFuture.runAsync(this::look).thenApply(done -> changedAt - nanoTime > 0);
    }

    @Override
    public List<CodeCall> calls() {
      Read get =
          new Read() {
            @Override
            public Signature signature() {
              return Signature.of("get").with("N", Type.INTEGER);
            }

            @Override
            public Arguments canonical(Arguments arguments) {
              return arguments.under(known);
            }

            @Override
            public Optional<Schema> schema(Arguments arguments) {
              return Optional.of(((Memory) arguments.premise()).schema);
            }

            @Override
            public void read(Call call) {
              call.emit(Row.of(schema(call.arguments()).orElseThrow(), -1));
              assertThat(call.startOver()).isTrue();
              call.emit(Row.of(schema(call.arguments()).orElseThrow(), call.arguments().get(0)));
              look();
            }
          };
      Effect write =
          new Effect() {
            @Override
            public Signature signature() {
              return Signature.of("write").with("N", Type.ANY);
            }

            @Override
            public Object target(Arguments arguments) {
              return "the one";
            }

            @Override
            public void apply(List<Call> calls) {
              calls.forEach(call -> call.emit(written.incrementAndGet()));
            }
          };
      return List.of(get, write);
    }
  }

  @AfterEach
  void nothingIsStillHeld() {
    assertThat(bench.engine.statistics().heldBytes()).isZero();
    bench.close();
  }

  @Test
  void everyRequestOfABatchIsAnsweredByWhatHoldsNow() {
    source.actual = "fresh";
    List<String> requests =
        IntStream.range(0, 300).mapToObj(n -> "in(R, s:get(" + n + "))").toList();

    assertThat(Bench.shown(bench.batch(Strategy.DEFAULT, requests)))
        .isEqualTo(IntStream.range(0, 300).mapToObj(n -> "{fresh: " + n + "}").toList());
  }

  @Test
  void aFieldIsRefusedOnlyAfterAFreshLook() {
    source.actual = "fresh";
    assertThat(bench.ask("q(R.fresh) :- in(R, s:get(1))")).isEqualTo("1");
    assertThat(bench.ask("q(R.old) :- in(R, s:get(1))")).startsWith("unknown_field");
    source.actual = "newest";
    assertThat(bench.explain("q(R.newest) :- in(R, s:get(1))").errors()).isEmpty();
  }

  @Test
  void anEffectRunsOnceWhetherTheChangeShowsBeforeOrAfterIt() {
    source.actual = "fresh";
    assertThat(bench.ask("in(R, s:get(1)) & in(W, s:write(R))")).isEqualTo("{fresh: 1} 1");
    source.actual = "newest";
    assertThat(bench.ask("in(W, s:write(0)) & in(R, s:get(W))"))
        .contains("after the request's effects had run");
    assertThat(source.written).hasValue(2);
  }

  @Test
  void aRequestThatHasWrittenIsNotRefusedForAFieldThatIsNew() {
    source.actual = "fresh";
    assertThat(bench.ask("q(R.fresh) :- in(W, s:write(0)) & in(R, s:get(W))")).isEqualTo("1");
    assertThat(source.written).hasValue(1);
  }

  @Test
  void aSourceThatNeverHoldsStillEndsTheRequest() {
    source.afterLook = () -> source.actual += "x";
    source.actual = "x";
    assertThat(bench.ask("in(R, s:get(1))")).contains("source_failed", "kept changing");
  }
}
