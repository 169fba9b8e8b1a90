package org.carpool.core.invariant.check;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.carpool.api.Operator;
import org.carpool.api.Row;
import org.carpool.api.Schema;
import org.carpool.api.Type;
import org.carpool.api.source.Arguments;
import org.carpool.api.source.Call;
import org.carpool.api.source.Filter;
import org.carpool.api.source.Read;
import org.carpool.api.source.Signature;
import org.carpool.api.source.Source;
import org.carpool.core.syntax.Invariant;
import org.carpool.core.syntax.InvariantParser;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A source with many columns, of which one misbehaves in one way, and only for one value. */
class CheckMergingTest {
  private static final int COLUMNS = 40;
  private static final String LAST = "c" + (COLUMNS - 1);

  private enum Flaw {
    NONE,
    FILTER,
    BATCH,
    PUSHDOWN
  }

  private record Select(Signature signature, List<Row> rows, Flaw flaw) implements Read {
    private boolean isAll() {
      return signature.name().equals("all");
    }

    private static boolean isOdd(Arguments arguments) {
      return arguments.text(0).equals(LAST) && arguments.integer(1) == 1;
    }

    @Override
    public void read(Call call) {
      boolean losesKey = flaw == Flaw.PUSHDOWN && call.hints().keys().containsKey(LAST);
      rows.stream()
          .filter(
              row -> isAll() || row.get(call.arguments().text(0)).equals(call.arguments().get(1)))
          .skip(losesKey ? 1 : 0)
          .forEach(call::emit);
    }

    @Override
    public void readBatch(List<Call> calls) {
      calls.stream()
          .filter(call -> flaw != Flaw.BATCH || !isOdd(call.arguments()))
          .forEach(this::read);
    }

    @Override
    public Optional<Object> batchGroup(Arguments arguments) {
      return isAll() ? Optional.empty() : Optional.of(arguments.text(0));
    }

    @Override
    public Optional<Schema> schema(Arguments arguments) {
      return Optional.of(rows.get(0).schema());
    }

    @Override
    public Optional<Filter> filter(Arguments arguments) {
      return isAll()
          ? Optional.empty()
          : Optional.of(
              Filter.where(
                  arguments.text(0),
                  flaw == Flaw.FILTER && isOdd(arguments) ? Operator.AT_LEAST : Operator.EQUAL,
                  arguments.get(1)));
    }

    @Override
    public List<Arguments> samples() {
      return IntStream.range(0, isAll() ? 0 : 3 * COLUMNS)
          .mapToObj(i -> Arguments.of("c" + i / 3, i % 3))
          .toList();
    }
  }

  private static CheckMerging.Report check(Flaw flaw) {
    Schema.Builder fields = Schema.builder();
    IntStream.range(0, COLUMNS).forEach(i -> fields.add("c" + i, Type.INTEGER));
    Schema schema = fields.build();
    List<Row> rows =
        IntStream.range(0, 3)
            .mapToObj(n -> Row.of(schema, Collections.nCopies(COLUMNS, n).toArray()))
            .toList();
    Source source =
        () ->
            List.of(
                new Select(Signature.of("all"), rows, flaw),
                new Select(
                    Signature.of("select").with("A", Type.TEXT).with("V", Type.INTEGER),
                    rows,
                    flaw));
    List<Invariant> invariants =
        InvariantParser.parse("true => in(X, s:select(A, V)) subset in(Y, s:all());", "test");
    return CheckMerging.check(new LiveSources(Map.of("s", source), Map.of()), "s", invariants)
        .orElseThrow();
  }

  @Test
  void everySampleIsPickedAndBatchedAndEveryFieldPushedDown() {
    assertThat(check(Flaw.NONE))
        .hasToString("merged and lone calls of s: passed " + (3 + 3 + 2) * COLUMNS + " trials");
  }

  @ParameterizedTest
  @CsvSource({
    "FILTER, keeps too much",
    "BATCH, not in its rows in a batch",
    "PUSHDOWN, not in the call with them"
  })
  void aFaultInOneColumnIsFoundAndNamed(Flaw flaw, String message) {
    CheckMerging.Report report = check(flaw);

    assertThat(report.toString()).contains("FAILED: merging changes an answer");
    assertThat(report.details()).singleElement().asString().contains(LAST, message);
  }
}
