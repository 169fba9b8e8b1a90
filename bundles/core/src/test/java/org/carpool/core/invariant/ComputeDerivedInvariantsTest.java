package org.carpool.core.invariant;

import static org.assertj.core.api.Assertions.assertThat;
import static org.carpool.core.invariant.Reasoning.brief;
import static org.carpool.core.invariant.Reasoning.closure;
import static org.carpool.core.invariant.Reasoning.derived;
import static org.carpool.core.invariant.Reasoning.parse;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.carpool.core.syntax.Invariant;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ComputeDerivedInvariantsTest {
  private static final List<Invariant> RANGES =
      parse(
          """
          L' <= L and H <= H' => self:range(L, H) subset self:range(L', H');
          L <= L' and H <= H' and L' <= H => self:range(L, H) union self:range(L', H') = self:range(L, H');
          true => self:at(V) = self:range(V, V);
          """);

  private static Closure linked(ComputeDerivedInvariants reasoner, String link) {
    return reasoner.apply(Map.of("a", RANGES, "b", RANGES, "c", RANGES), parse(link));
  }

  @Test
  void eachSourceGetsItsKindsConsequencesUnderItsOwnName() {
    Closure closure = linked(new ComputeDerivedInvariants(), "");
    assertThat(closure.complete()).isTrue();
    assertThat(closure.given()).hasSize(9);
    assertThat(derived(closure))
        .hasSize(6)
        .contains(
            "L <= V and V <= H => a:at(V) subset a:range(L, H)",
            "L <= V and V <= H => b:at(V) subset b:range(L, H)",
            "L <= V and V <= H => c:at(V) subset c:range(L, H)");
  }

  @Test
  void twoCopiesGetTheMixedForms() {
    Closure closure =
        linked(new ComputeDerivedInvariants(), "true => a:range(L, H) = b:range(L, H)");
    assertThat(derived(closure))
        .contains(
            "L' <= L and H <= H' => a:range(L, H) subset b:range(L', H')",
            "L' <= L and H <= H' => b:range(L, H) subset a:range(L', H')",
            "L <= L' and H <= H' and L' <= H => a:range(L, H) union b:range(L', H') = a:range(L, H')",
            "L <= L' and H <= H' and L' <= H => a:range(L, H) union b:range(L', H') = b:range(L, H')")
        .noneMatch(text -> text.contains("c:") && (text.contains("a:") || text.contains("b:")));
  }

  @Test
  void aDerivationNamesItsPremisesAndItsMiddleCall() {
    assertThat(closure("true => a:f(T) subset b:f(T);\ntrue => b:f(T) subset c:f(T)").derived())
        .singleElement()
        .hasToString(
            """
            true => in(X, a:f(T)) subset in(Y, c:f(T));
              # derived by Combine1(test, line 1; test, line 2)
              #   test, line 1: true => in(Row, a:f(T)) subset in(Row, b:f(T))
              #   test, line 2: true => in(Row, b:f(T)) subset in(Row, c:f(T))
              #   through b:f(T)""");
  }

  @Test
  void noValueIsAssumedBetweenTwoOthers() {
    assertThat(derived("V < M => d:a(V) subset d:b(M); M < W => d:b(M) subset d:c(W)")).isEmpty();
    assertThat(derived("V < M => d:a(V) subset d:b(M); M <= W => d:b(M) subset d:c(W)"))
        .containsExactly("V < W => d:a(V) subset d:c(W)");
  }

  @Test
  void textConstantsAreNotOrderedBecauseTheyMayBeDates() {
    String chain = "V < %s => d:a(V) subset d:b(V); V < %s => d:b(V) subset d:c(V)";
    assertThat(derived(chain.formatted("9", "10")))
        .containsExactly("V < 9 => d:a(V) subset d:c(V)");
    assertThat(derived(chain.formatted("\"9/20/99\"", "\"10/20/99\"")))
        .containsExactly("V < \"9/20/99\" and V < \"10/20/99\" => d:a(V) subset d:c(V)");
  }

  @Test
  void aVariableOfTheConditionAloneIsEliminatedForThePlanner() {
    assertThat(derived("V <= M and M < W => d:a(V) subset d:b(W)"))
        .containsExactly("V < W => d:a(V) subset d:b(W)");
  }

  @Test
  void aCallThatIsAnIntersectionInheritsItsOperandsContainments() {
    assertThat(
            derived(
                """
                true => d:both(V, W) = d:first(V) intersect d:second(W);
                V <= V' => d:first(V) subset d:first(V');
                W <= W' => d:second(W) subset d:second(W');
                """))
        .contains(
            "V <= V' => d:both(V, W) subset d:first(V')",
            "V <= V' and W <= W' => d:both(V, W) subset d:both(V', W')");
  }

  @Test
  void aChainMayPassThroughAConjunction() {
    assertThat(derived("true => d:some(T, V) = in(X, d:all(T)) & X.n = V"))
        .contains("true => d:some(T, V) subset d:all(T)");
    assertThat(
            derived(
                "true => d:a(V) subset in(X, d:f()) & in(Y, d:g(X, V)); true => in(P, d:f()) & in(Q, d:g(P, W)) subset d:b(W)"))
        .containsExactly("true => d:a(V) subset d:b(V)");
  }

  @Test
  void whatIsRememberedIsWhatWouldBeDerivedAfresh() {
    ComputeDerivedInvariants reasoner = new ComputeDerivedInvariants();
    for (String link :
        List.of(
            "true => b:at(V) = c:at(V)",
            "\n\ntrue => b:at(V) = c:at(V)",
            "true => a:at(V) subset c:at(V)",
            "")) {
      assertThat(linked(reasoner, link)).isEqualTo(linked(new ComputeDerivedInvariants(), link));
    }
  }

  @Test
  void aCachedDerivationIsReadBackUnlessItsFileIsDamaged(@TempDir Path cache) throws IOException {
    String link = "true => a:range(L, H) = b:range(L, H)";
    Closure fresh = linked(new ComputeDerivedInvariants(cache), link);
    List<Path> files;
    try (Stream<Path> listed = Files.list(cache)) {
      files = listed.toList();
    }
    for (Path file : files) {
      Files.setLastModifiedTime(file, FileTime.fromMillis(0));
    }
    assertThat(linked(new ComputeDerivedInvariants(cache), link)).isEqualTo(fresh);
    assertThat(files).hasSize(4).allMatch(file -> file.toFile().lastModified() == 0);
    for (Path file : files) {
      Files.writeString(
          file,
          Files.readString(file)
              .replace("H <= H' => in(X, a:", "H >= H' => in(X, a:")
              .replace("V <= H", "V >= H"));
    }
    assertThat(linked(new ComputeDerivedInvariants(cache), link)).isEqualTo(fresh);
    assertThat(linked(new ComputeDerivedInvariants(files.get(0)), link)).isEqualTo(fresh);
  }

  @Test
  void aDerivationWithoutAnEndStopsAtItsBudget() {
    // These two generate every permutation of eight arguments.
    Closure closure =
        closure(
            """
            true => d:f(A, B, C, D, E, F, G, H) subset d:f(B, A, C, D, E, F, G, H);
            true => d:f(A, B, C, D, E, F, G, H) subset d:f(B, C, D, E, F, G, H, A);
            """);
    assertThat(closure.complete()).isFalse();
    assertThat(closure.derived()).hasSizeBetween(1, Budget.GROUP.pairs());
  }

  @Test
  void whatIsBeyondReasoningIsPassedOnAsItIs() {
    Closure closure =
        closure(
            "true => d:a(R.x) subset d:b(R.x); true => d:b(V) subset d:c(V); V < V => d:c(V) = d:e(V); true => d:c(null) = d:e(null)");
    assertThat(closure.all()).hasSize(4);
    assertThat(brief(closure.all().get(0))).isEqualTo("true => d:a(R.x) subset d:b(R.x)");
  }
}
