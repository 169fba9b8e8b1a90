package org.carpool.core.schedule;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.math.BigDecimal;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import org.carpool.api.Row;
import org.carpool.api.Schema;
import org.carpool.api.Type;
import org.carpool.api.agent.Answer;
import org.carpool.api.agent.Request;
import org.carpool.core.explain.Explanation;
import org.carpool.core.fake.Bench;
import org.carpool.core.fake.TableSource;
import org.carpool.core.syntax.Script;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What requests mean, by example. */
class LanguageTest {
  private static final Schema ADDRESS = Schema.builder().add("city", Type.TEXT).build();
  private static final Schema PERSON =
      Schema.builder()
          .add("name", Type.TEXT)
          .add("born", Type.DATE)
          .add("Cost Total $", Type.DECIMAL)
          .add("address", Type.RECORD)
          .build();

  private final Bench bench =
      new Bench()
          .with(
              "s",
              new TableSource()
                  .numbers("t", 4)
                  .put(
                      "people",
                      PERSON,
                      List.of(
                          Row.of(
                              PERSON,
                              "Ann",
                              LocalDate.of(1999, 11, 15),
                              new BigDecimal("0.10"),
                              Row.of(ADDRESS, "Oslo")),
                          Row.of(PERSON, "Bo", null, 0.2, null),
                          Row.of(PERSON, "Bo", null, 0.2, null))));

  @AfterEach
  void close() {
    bench.close();
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = "-->",
      quoteCharacter = '`',
      textBlock =
          """
          r(P.name, P.address.city) :- in(P, s:all(people)) --> Ann Oslo | Bo null
          r(P.NAME) :- P.born = "11/15/99" & in(P, s:all(people)) --> Ann
          r(P.name) :- in(P, s:all(people)) & P.born is null --> Bo
          r(P.name) :- in(P, s:all(people)) & P.born != "2000-01-01" --> Ann
          r(P.name) :- in(P, s:all(people)) & =(P."Cost Total $", 0.1) --> Ann
          r(B) :- in(P, s:all(people)) & B = P.born --> 1999-11-15 | null
          in(N, ag:count(s:all(people))) --> 3
          in(N, ag:sum(s:all(people), "cost total $")) --> 0.5
          in(N, ag:avg(s:all(t), n)) --> 1.5
          in(N, ag:min(s:all(people), name)) --> Ann
          in(N, ag:sum(s:range(t, n, 3, 1), n)) --> 0
          in(N, ag:addition(9223372036854775807, 1)) --> 9223372036854775808
          r(X.n) :- in(X, s:all(t)) & in(D, ag:subtraction(X.n, 2)) & in(1, ag:ge_0(D)) --> 3
          r(X.n) :- in(X, s:all(T')) & T' = t & X.n ≥ 0.003K --> 3
          r(X.n) :- in(X, s:range(t, n, 0, 2)) & in(X, s:range(t, n, 2, 3)) --> 2
          r(X.n) :- Y = 2 & in(Y, ag:addition(Y, 0)) & in(X, s:range(t, n, Y, Y)) --> 2
          X = 5 & X = 5.0 --> 5
          in(X, s:all(t)) & X.m = 1 --> unknown_field: line 1, column 19: X.m: no field "m". Did you mean "n"?
          in(X, s:range(t, n, 9, 1)) & X.n = one --> type_mismatch: line 1, column 30: = cannot compare X.n, a number, with "one", text
          in(P, s:all(people)) & P.born < "1/2/99" --> type_mismatch: line 1, column 33: day and month can be swapped in "1/2/99"; write it as YYYY-MM-DD
          in(X, z:all(t)) --> unknown_source: line 1, column 7: no source "z". Did you mean "s"?
          in(X, s:al(t)) --> unknown_function: line 1, column 7: no function "al". Did you mean "all"?
          in(X, s:all()) --> bad_argument: line 1, column 7: s:all(T) takes 1 argument, not 0
          in(X, ag:addition(1, one)) --> bad_argument: line 1, column 7: ag:addition, Y: expected a number, not "one"
          in(X, s:all($table)) --> bad_argument: line 1, column 13: no value was given for the parameter $table
          """)
  void answersAs(String request, String expected) {
    assertThat(bench.ask(request)).isEqualTo(expected);
  }

  @Test
  void aParameterIsAValueAndNeverSyntax() {
    Request request = Request.of("r(P.name) :- in(P, s:all(people)) & P.name = $name");
    assertThat(Bench.shown(bench.engine.answer(request.withParameters(Map.of("name", "Ann")))))
        .isEqualTo("Ann");
    assertThat(Bench.shown(bench.engine.answer(request.withParameters(Map.of("name", "P.name")))))
        .isEmpty();
  }

  @Test
  void answersAreNamedByTheirHeadOrPositionAndErrorsByTheirPlaceInTheFile() {
    List<Request> requests =
        Script.split(
            "first(X . n) :- in(X, s:all(t));\n  in(Y, s:all(t)) & N = Y.n; bad(X) :- in(X;\nX < 1");
    List<Answer> answers = bench.engine.submitAll(requests).stream().map(Bench::await).toList();
    assertThat(answers).map(Answer::request).containsExactly("first", "2", "bad", "4");
    assertThat(((Answer.Rows) answers.get(0)).columns()).containsExactly("X . n");
    assertThat(((Answer.Rows) answers.get(1)).columns()).containsExactly("Y", "N");
    assertThat(Bench.shown(answers.get(2)))
        .startsWith("syntax: line 2, column 44: expected a comma");
    assertThat(Bench.shown(answers.get(3)))
        .startsWith("unsafe: line 3, column 1: nothing binds the variable X");
  }

  @Test
  void explainNamesWhatIsSharedByWhichInvariantAtWhatGain() {
    String join = "in(X, s:select(t, n, \">=\", %d)) & in(P, s:all(people)) & X.parity = P.name";
    Explanation plan =
        bench.explain(join.formatted(1), join.formatted(2), join.formatted(1), "in(X, s:al(t))");
    assertThat(plan.text())
        .contains("4 requests, strategy bf3: 6 calls in 2 round trips")
        .containsPattern(
            "s:select\\(\"t\", \"n\", \">=\", 2\\) for 2: implied by \\[1], gain 1\\.\\d\\d ms")
        .contains("[1] V >= V' => in(X, s:select(T, A, \">=\", V)) subset")
        .contains("2: contained in that of 1", "3: the same as that of 1", "4: unknown_function");
    assertThat(plan.json().get("sharing_factor").getAsDouble()).isEqualTo(100);
    assertThat(plan.dot()).contains("[label=\"s:all(\\\"people\\\")\", style=filled");
  }

  @Test
  void aSourceThatBreaksItsContractIsRefusedWithItsBundle() {
    TableSource source =
        new TableSource() {
          @Override
          public String invariants() {
            return "true => in(X, self:al(T)) = in(Y, self:all(T))";
          }
        };
    assertThatThrownBy(() -> bench.with("bad", source))
        .hasMessage(
            "bundle test.bundle breaks its contract: invariants of bad, line 1: no function \"al\". Did you mean \"all\"?");
  }
}
