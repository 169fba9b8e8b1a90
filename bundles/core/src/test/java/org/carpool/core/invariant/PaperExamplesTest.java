package org.carpool.core.invariant;

import static org.assertj.core.api.Assertions.assertThat;
import static org.carpool.core.invariant.Reasoning.OMEGA;
import static org.carpool.core.invariant.Reasoning.brief;
import static org.carpool.core.invariant.Reasoning.clause;
import static org.carpool.core.invariant.Reasoning.closure;
import static org.carpool.core.invariant.Reasoning.derived;
import static org.carpool.core.invariant.Reasoning.entails;
import static org.carpool.core.invariant.Reasoning.isTautology;
import static org.carpool.core.invariant.Reasoning.parse;

import java.util.List;
import java.util.stream.Stream;
import org.carpool.core.syntax.Expression;
import org.carpool.core.syntax.Invariant;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The paper's worked examples on invariants, in its order. */
class PaperExamplesTest {
  private static final String CHARTS =
      "in(StudentRec, rel:select(courseRel, exam, \"=\", %s)) & in(C, excel:chart(excelFile, StudentRec, grade))";
  private static final String CHAIN =
      """
      V1 <= V2 => d1:f1(V1) = d2:f2(V2);
      V3 <= V4 => d2:f2(V3) subset d3:f3(V4);
      """;

  private static Invariant sameOnBothSides(String expression) {
    return parse("true => " + expression + " = " + expression).get(0);
  }

  @Test
  void aConjunctionDenotesItsLastCallUnlessItListsMainVariables() {
    String charts = CHARTS.formatted("midterm1");
    assertThat(Variables.main((Expression.Conjunction) sameOnBothSides(charts).left()))
        .containsExactly("C");
    assertThat(
            Variables.main(
                (Expression.Conjunction) sameOnBothSides("[C, StudentRec] " + charts).left()))
        .containsExactly("C", "StudentRec");
  }

  @Test
  void theTypeOfExamIsTheOnlyBaseVariable() {
    assertThat(Variables.base(sameOnBothSides(CHARTS.formatted("midterm1")))).isEmpty();
    assertThat(Variables.base(sameOnBothSides(CHARTS.formatted("TypeofExam"))))
        .containsExactly("TypeofExam");
  }

  @Test
  void aUnionOfThreeStripsIsAnExpression() {
    Invariant strips =
        sameOnBothSides(
            "s:horizontal(T, B, U) ∪ (s:horizontal(T', B', U') ∪ s:horizontal(T', B', U))");
    assertThat(strips.left().conjunctions()).hasSize(3);
    assertThat(Variables.base(strips)).containsExactly("T", "B", "U", "T'", "B'", "U'");
  }

  @Test
  void equalArgumentsMakeATautologyOnlyOfOneFunction() {
    String charts =
        "File = File' ∧ Rec = Rec' ∧ Col = Col' ⟹ excel:%s(File, Rec, Col) = excel:%s(File', Rec', Col')";
    assertThat(isTautology(charts.formatted("chart", "chart"))).isTrue();
    assertThat(isTautology(charts.formatted("chart_one", "chart_two"))).isFalse();
  }

  @Test
  void theSelectInvariantIsKnowledgeThatSyntaxDoesNotGive() {
    String select =
        "Rel = Rel' ∧ Attr = Attr' ∧ Op = Op' = \"<=\" ∧ Val < Val' ⟹ rel:select(Rel, Attr, Op, Val) ⊆ rel:select(Rel', Attr', Op', Val')";
    assertThat(isTautology(select)).isFalse();
    assertThat(
            entails(
                select, "true => rel:select(t, a, \"<=\", 3) subset rel:select(t, a, \"<=\", 4)"))
        .isTrue();
    assertThat(
            entails(
                select, "true => rel:select(t, a, \">=\", 3) subset rel:select(t, a, \">=\", 4)"))
        .isFalse();
  }

  @Test
  void transUsesArithmeticOnlyForNumbers() {
    Invariant invariant = parse("V > 5 and V <= W => d:f(V) subset d:g(W)").get(0);
    assertThat(Trans.apply(invariant.condition().disjuncts().get(0), invariant.left()))
        .hasToString(
            "[Row] in(Row, d:f(V)) & in(Gap, ag:subtraction(V, 5)) & in(1, ag:ge_0(Gap)) & V <= W");
  }

  @Test
  void combine1EliminatesTheMiddleVariableThatThePaperLeavesIn() {
    Closure closure = closure(CHAIN);
    assertThat(derived(closure)).contains("V1 <= V4 => d1:f1(V1) subset d3:f3(V4)");
    assertThat(closure.entails(parse("V1 <= V2 and V2 <= V4 => d1:f1(V1) subset d3:f3(V4)").get(0)))
        .isTrue();
  }

  @ParameterizedTest
  @CsvSource({"=, =, =", "=, subset, subset", "subset, =, subset", "subset, subset, subset"})
  void combine1FollowsItsTableAndNotItsDefinition(String first, String second, String result) {
    assertThat(
            brief(
                new Combine1(OMEGA)
                    .apply(
                        clause("true => d:a() " + first + " d:b()"),
                        clause("true => d:b() " + second + " d:c()"))))
        .containsExactly("true => d:a() " + result + " d:c()");
  }

  @Test
  void combine1GivesNothingWithoutALinkOrUnderAFalseCondition() {
    Combine1 combine = new Combine1(OMEGA);
    Clause negative = clause("V < 0 => d:a(V) subset d:b(V)");
    assertThat(combine.apply(negative, clause("true => d:c(V) subset d:e(V)"))).isEmpty();
    assertThat(combine.apply(negative, clause("V > 3 => d:b(V) subset d:e(V)"))).isEmpty();
  }

  @Test
  void aWiderRightSideIsEntailedAndSoIsNotDerived() {
    String redundant = "V1 <= V2 and V2 <= V4 => d1:f1(V1) subset d3:f3(V4) union d4:f4(V5)";
    assertThat(entails("V1 <= V4 => d1:f1(V1) subset d3:f3(V4)", redundant)).isTrue();
    assertThat(derived(CHAIN + "true => d4:f4(V) subset d3:f5(V)"))
        .noneMatch(text -> text.contains("union"));
  }

  @Test
  void chkEntLooksAtTheExpressionsWhichTheCorollaryIgnores() {
    assertThat(entails("true => d:a(V) subset d:b(V)", "V < 0 => d:b(V) subset d:a(V)")).isFalse();
  }

  @Test
  void chkEntLetsAnEqualityEntailAnEquality() {
    String known = "V < 5 => d:a(V) union d:b(V) = d:c(V)";
    assertThat(entails(known, "W < 3 => d:c(W) = d:b(W) union d:a(W)")).isTrue();
    assertThat(entails(known, "W < 3 => d:a(W) intersect d:b(W) = d:c(W)")).isFalse();
    assertThat(entails(known, "W < 3 => d:a(W) intersect d:b(W) subset d:c(W)")).isTrue();
    assertThat(entails(known, "W < 7 => d:a(W) union d:b(W) = d:c(W)")).isFalse();
  }

  @Test
  void combine2MakesAnEqualityOfTwoContainments() {
    assertThat(derived("true => d:a(V) subset d:b(V); true => d:b(W) subset d:a(W)"))
        .hasSize(1)
        .first()
        .asString()
        .matches("true => d:[ab]\\(.\\) = d:[ab]\\(.\\)");
  }

  @Test
  void negativeOrNotIsNotTrueOfEveryValue() {
    Closure closure = closure("X < 0 => d:a(X) subset d:b(X); X >= 0 => d:a(X) subset d:b(X)");
    assertThat(closure.derived()).isEmpty();
    assertThat(closure.entails(parse("true => d:a(X) subset d:b(X)").get(0))).isFalse();
    assertThat(closure.entails(parse("X > -5 => d:a(X) subset d:b(X)").get(0))).isTrue();
  }

  @Test
  void combine3JoinsIntervalsThatTouch() {
    assertThat(derived("X < 0 or (X >= 0 and X < 1) or X >= 1 => d:a(X) subset d:b(X)"))
        .containsExactlyInAnyOrder(
            "X < 1 => d:a(X) subset d:b(X)", "X >= 0 => d:a(X) subset d:b(X)");
  }

  @ParameterizedTest
  @CsvSource({"false, false", "false, true", "true, false", "true, true"})
  void theAppendixsOverlappingBoxesFollowFromOverlappingRanges(
      boolean firstFlips, boolean secondFlips) {
    Closure ranges =
        closure(
            "L <= L' <= H <= H' => d:range(A, L, H) union d:range(A, L', H') = d:range(A, L, H')");
    String first = firstFlips ? "L1' <= L1 <= H1' <= H1" : "L1 <= L1' <= H1 <= H1'";
    String second = secondFlips ? "L2' <= L2 <= H2' <= H2" : "L2 <= L2' <= H2 <= H2'";
    String boxes =
        "%s and %s => d:range(A1, L1, H1) ∩ d:range(A2, L2, H2) ∪ d:range(A1, L1', H1') ∩ d:range(A2, L2', H2') ⊆ d:range(A1, %s) ∩ d:range(A2, %s)";
    assertThat(
            ranges.entails(
                parse(
                        boxes.formatted(
                            first,
                            second,
                            firstFlips ? "L1', H1" : "L1, H1'",
                            secondFlips ? "L2', H2" : "L2, H2'"))
                    .get(0)))
        .isTrue();
  }

  @Test
  void xCombineGivesTheRowsOfBothTables() {
    List<String> rows =
        brief(XCombine.rows(clause("true => d:a() subset d:b()"), clause("true => d:c() = d:e()")));
    assertThat(rows).hasSize(10);
    for (String join : List.of("intersect", "union")) {
      assertThat(rows)
          .containsAll(
              Stream.of(
                      "a # c subset b # e",
                      "a # c = a # e",
                      "b # c = b # e",
                      "a # c subset b # c",
                      "a # e subset b # e")
                  .map(
                      row ->
                          "true => " + row.replaceAll("\\b[abce]\\b", "d:$0()").replace("#", join))
                  .toList());
    }
  }
}
