package org.carpool.core.invariant.check;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.carpool.api.Row;
import org.carpool.api.Schema;
import org.carpool.api.Type;
import org.carpool.api.source.Arguments;
import org.carpool.api.source.Call;
import org.carpool.api.source.Effect;
import org.carpool.api.source.Filter;
import org.carpool.api.source.Read;
import org.carpool.api.source.Signature;
import org.carpool.api.source.Source;
import org.carpool.core.invariant.Reasoning;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CheckInvariantsTest {
  private static final Schema ITEM =
      Schema.builder().add("n", Type.INTEGER).add("kind", Type.TEXT).build();
  private static final List<Long> STOCK = List.of(3L, 10L, 10L, 25L, 40L, 41L, 90L);

  private final AtomicInteger writes = new AtomicInteger();
  private final CheckInvariants checker =
      new CheckInvariants(
          Map.of(
              "shop", shop(STOCK),
              "copy", shop(STOCK),
              "stale", shop(STOCK.subList(0, STOCK.size() - 1)),
              "deduplicated", shop(STOCK.stream().distinct().toList())));

  private record Range(String name, List<Long> stock, long filterSlack) implements Read {
    @Override
    public Signature signature() {
      return Signature.of(name).with("Low", Type.INTEGER).with("High", Type.INTEGER);
    }

    @Override
    public void read(Call call) {
      stock.stream()
          .filter(n -> n >= call.arguments().integer(0) && n <= call.arguments().integer(1))
          .forEach(n -> call.emit(Row.of(ITEM, n, n % 2 == 0 ? "even" : "odd")));
    }

    @Override
    public Optional<Filter> filter(Arguments arguments) {
      return Optional.of(
          Filter.between("n", arguments.integer(0), arguments.integer(1) + filterSlack));
    }

    @Override
    public List<Arguments> samples() {
      return stock.stream().map(n -> Arguments.of(n / 2, n)).toList();
    }
  }

  /** Takes a name in any case, marks it as unordered, and has no samples. */
  private record Named(String name, Consumer<Call> body) implements Read {
    @Override
    public Signature signature() {
      return Signature.of(name).with("Name", Type.TEXT);
    }

    @Override
    public Arguments canonical(Arguments arguments) {
      return Arguments.of(arguments.text(0).toLowerCase(Locale.ROOT)).unordered(0);
    }

    @Override
    public void read(Call call) {
      body.accept(call);
    }
  }

  private Source shop(List<Long> stock) {
    Effect order =
        new Effect() {
          @Override
          public Signature signature() {
            return Signature.of("order");
          }

          @Override
          public Object target(Arguments arguments) {
            return "orders";
          }

          @Override
          public void apply(List<Call> calls) {
            writes.incrementAndGet();
          }
        };
    return () ->
        List.of(
            new Range("range", stock, 0),
            new Range("sloppy", stock, 1),
            new Named("echo", call -> call.emit(call.arguments().get(0))),
            new Named("nothing", call -> {}),
            new Named(
                "broken",
                call -> {
                  throw new IllegalStateException("the disk is gone");
                }),
            order);
  }

  private Verdict check(String text) {
    return checker.check(Reasoning.parse(text).get(0));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "L' <= L and H <= H' => shop:range(L, H) subset shop:range(L', H')",
        "L <= L' and H <= H' and L' <= H => shop:range(L, H) union shop:range(L', H') = shop:range(L, H')",
        "L <= L' and H <= H' => shop:range(L, H) intersect shop:range(L', H') = shop:range(L', H)",
        "true => shop:range(L, H) = copy:range(L, H)",
        "H < 90 or H = 5 => shop:range(L, H) = stale:range(L, H)",
        "V <= H => in(X, shop:range(L, H)) & X.n <= V = shop:range(L, V)",
        "true => [K] in(X, shop:range(L, H)) & in(K, shop:echo(X.kind)) subset shop:echo(even) union shop:echo(odd)",
      })
  void aTrueInvariantPasses(String text) {
    Verdict verdict = check(text);
    assertThat(verdict.outcome()).as(verdict.toString()).isEqualTo(Verdict.Outcome.PASSED);
    assertThat(verdict.trials()).isGreaterThan(10);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "H <= H' => shop:range(L, H) subset shop:range(L', H')",
        "L <= L' and H <= H' => shop:range(L, H) union shop:range(L', H') = shop:range(L, H')",
        "L <= L' => shop:range(L, H) intersect shop:range(L', H') = shop:range(L', H)",
        "H <= 90 => shop:range(L, H) = stale:range(L, H)",
        "H < 90 or H = 91 => shop:range(L, H) = stale:range(L, H)",
        "V <= H => in(X, shop:range(L, H)) & X.n < V = shop:range(L, V)",
      })
  void aFalseInvariantFailsEvenIfOnlyAtABound(String text) {
    assertThat(check(text).outcome().isFailure()).isTrue();
  }

  @Test
  void aCounterexampleGivesTheValuesTheCallsAndOneRow() {
    assertThat(check("L = 41 and H = 100 => shop:range(L, H) = stale:range(L, H)").details())
        .containsExactly(
            "left:  in(X, shop:range(41, 100)) has 2 rows",
            "right: in(Y, stale:range(41, 100)) has 1 row",
            "{n: 90, kind: \"even\"} is in the left side, but not in the right side");
    assertThat(check("true => shop:range(L, H) = stale:range(L, H)").details().get(0))
        .matches("with H = \\d+, L = -?\\d+");
  }

  @Test
  void repeatedRowsCountBecauseSumsWouldDiffer() {
    assertThat(check("true => shop:range(L, H) = deduplicated:range(L, H)").toString())
        .contains("FAILED", "is 2 times in the left side, but only 1 in the right side");
  }

  @Test
  void aTrueContainmentFailsIfItsFilterWouldGiveWrongAnswers() {
    assertThat(check("H <= H' => shop:sloppy(L, H) subset shop:range(L, H')").toString())
        .contains("FAILED", "the filter of shop:sloppy", "keeps too much");
    assertThat(check("true => stale:range(L, H) subset shop:range(L, H)").toString())
        .contains("FAILED", "keeps too much: {n: 90");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "true => shop:order() = copy:order() | a check never runs an effect",
        "true => shoq:range(L, H) = copy:range(L, H) | Did you mean \"shop\"?",
        "true => shop:range(L) = copy:range(L, L) | does not fit range(Low, High)",
        "true => shop:echo(N) = copy:echo(N) | some samples()",
        "true => shop:nothing(a) = copy:nothing(a) | had no rows in any trial",
        "true => shop:broken(a) = copy:broken(a) | the disk is gone",
        "L < H and H < L => shop:range(L, H) = copy:range(L, H) | never holds",
        "N < z => shop:echo(N) = copy:echo(N) | no sample meets N < \"z\"",
      })
  void saysPlainlyWhatItCouldNotTry(String text, String reason) {
    assertThat(check(text).toString()).contains("could not be tried", reason);
    assertThat(writes).hasValue(0);
  }

  @Test
  void warnsOfAConstantThatThePlannerWouldNeverMatch() {
    assertThat(check("true => shop:echo(\"Tea\") = copy:echo(tea)").toString())
        .contains("passed", "shop reads \"Tea\" as \"tea\"");
  }

  @Test
  void aSourceThatBreaksItsContractStopsNoCheck() {
    Read unlinked =
        new Read() {
          @Override
          public Signature signature() {
            return Signature.of("f").with("N", Type.INTEGER);
          }

          @Override
          public Arguments canonical(Arguments arguments) {
            throw new NoClassDefFoundError("a/B");
          }

          @Override
          public void read(Call call) {}

          @Override
          public List<Arguments> samples() {
            return Arrays.asList(null, Arguments.of(1, 2));
          }
        };
    Verdict verdict =
        new CheckInvariants(Map.of("bad", () -> List.of(unlinked)))
            .check(Reasoning.parse("N < M => bad:f(N) subset bad:f(M)").get(0));
    assertThat(verdict.toString()).contains("could not be tried", "NoClassDefFoundError: a/B");
  }

  @Test
  void aTautologyNeedsNoTrial() {
    assertThat(check("N = M => shop:broken(N) = shop:broken(M)").toString())
        .contains("passed", "true in every state");
  }
}
