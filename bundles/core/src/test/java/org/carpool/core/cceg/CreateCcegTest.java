package org.carpool.core.cceg;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import org.carpool.core.syntax.RequestParser;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CreateCcegTest {
  private static final String SELECT =
      "in(FinanceRec, rel:select(financeRel, date, \"=\", \"11/15/99\"))";
  private static final String CHART = "in(C, excel:chart(excelFile, FinanceRec, day))";
  private static final String INCLUDE = "in(Slide, ppt:include(C, \"presentation.ppt\"))";

  private static List<String> graph(String... conjuncts) {
    return CreateCceg.of(RequestParser.parse(String.join(" & ", conjuncts))).nodes().stream()
        .map(Cceg.Node::binds)
        .toList();
  }

  @Test
  void thePapersFirstExampleHasTheGraphOfItsFigure() {
    assertThat(graph(SELECT, "FinanceRec.sales >= 10K", CHART, INCLUDE))
        .containsExactly("FinanceRec", null, "C", "Slide");
  }

  @Test
  void conjunctsComeInAnyOrder() {
    assertThat(graph(INCLUDE, CHART, SELECT)).containsExactly("FinanceRec", "C", "Slide");
  }

  @Test
  void thePapersUnsafeExampleNamesItsVariable() {
    assertThatThrownBy(() -> graph(SELECT, INCLUDE, CHART.replace("excelFile", "ExcelFile")))
        .hasMessageContaining("nothing binds the variable ExcelFile");
  }

  @Test
  void anEqualityBindsAndACallDependsOnIt() {
    assertThat(graph("in(Z, s:f(Y))", "Y = X.a", "in(X, s:g())")).containsExactly("X", "Y", "Z");
    assertThat(graph(SELECT.replace("financeRel", "FinRel"), "finRel = FinRel"))
        .containsExactly("FinRel", "FinanceRec");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "X > 1",
        "X.a = 1",
        "X = X",
        "in(X, s:f(X))",
        "in(X.a, s:f())",
        "in(Y, s:f(X)) & in(X, s:f(Y))",
        "r(X) :- Y = 1",
        "X is null"
      })
  void nothingElseBinds(String request) {
    assertThatThrownBy(() -> graph(request)).hasMessageContaining("nothing binds the variable X");
  }
}
