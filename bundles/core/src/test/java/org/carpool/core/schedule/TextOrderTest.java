package org.carpool.core.schedule;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.Stream;
import org.carpool.api.Row;
import org.carpool.api.Schema;
import org.carpool.api.TextOrder;
import org.carpool.api.Type;
import org.carpool.core.fake.Bench;
import org.carpool.core.fake.TableSource;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Fields that travel as text, and have an order of their own. */
class TextOrderTest {
  private final Bench bench;

  private record Days(boolean isKnown) implements TextOrder {
    @Override
    public Object key(String text) {
      return Type.DECIMAL.convert(text.replace(" days", ""));
    }

    @Override
    public String toString() {
      return "span";
    }
  }

  TextOrderTest() {
    Schema schema =
        Schema.builder()
            .addOrdered("span", new Days(true))
            .addOrdered("secret", new Days(false))
            .add("plain", Type.TEXT)
            .build();
    List<Row> rows =
        Stream.of("9 days", "10.0 days", null, "10 days")
            .map(span -> Row.of(schema, span, span, span))
            .toList();
    bench = new Bench().with("s", new TableSource().put("t", schema, rows));
  }

  @AfterEach
  void close() {
    bench.close();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      textBlock =
          """
          in(M, ag:min(s:all(t), span)); 9 days
          in(M, ag:max(s:all(t), span)); 10.0 days
          in(M, ag:max(s:all(t), plain)); 9 days
          in(M, ag:max(s:all(t), span)) & M > "9 days"; 10.0 days
          q(R.span) :- in(R, s:all(t)) & R.span > "9 days"; 10 days | 10.0 days
          q(R.span) :- in(R, s:all(t)) & "10 days" > R.span; 9 days
          q(R.span) :- in(R, s:all(t)) & R.span = "10 days"; 10 days
          q(R.secret) :- in(R, s:all(t)) & R.secret = "10 days"; 10 days
          q(A.span) :- in(A, s:all(t)) & in(B, s:all(t)) & A.span < B.span; 9 days
          """)
  void theyAreOrderedByItAndEqualByTheirText(String request, String answer) {
    assertThat(Bench.shown(bench.batch(request, request, request, "in(R, s:all(t))")).subList(0, 3))
        .containsOnly(answer);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      textBlock =
          """
          in(M, ag:max(s:all(t), secret)); only their source can order values of the type span
          in(R, s:all(t)) & R.secret < "9 days"; only their source can order
          in(R, s:all(t)) & R.span < "soon"; expected a number
          in(R, s:all(t)) & R.span < R.plain; R.plain: it is not of the type span
          """)
  void whatCannotBeOrderedIsAnError(String request, String message) {
    assertThat(bench.ask(request)).startsWith("type_mismatch").contains(message);
  }
}
