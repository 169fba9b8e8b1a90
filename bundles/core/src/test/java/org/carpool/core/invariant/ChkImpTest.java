package org.carpool.core.invariant;

import static org.assertj.core.api.Assertions.assertThat;
import static org.carpool.core.invariant.Reasoning.clause;
import static org.carpool.core.invariant.Reasoning.isTautology;

import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ChkImpTest {
  private static boolean proves(ChkImp instance, String containment) {
    Clause clause = clause("true => " + containment.replaceAll("\\b[abc]\\b", "d:$0()"));
    return instance.implies(clause.left, clause.right);
  }

  @ParameterizedTest
  @CsvSource({
    "a ⊆ a, true, 1",
    "a ∩ b ⊆ a, true, 2",
    "a ⊆ a ∪ b, true, 2",
    "a ∩ b ⊆ c ∪ b, true, 3",
    "a ∪ b ⊆ b ∪ a, false, 3",
    "a ⊆ a ∩ a, false, 2",
    "a ∪ (a ∩ b) ⊆ a, false, 3",
    "a ∩ (b ∪ c) ⊆ (a ∩ b) ∪ (a ∩ c), false, 6",
  })
  void aHigherInstanceProvesMore(String containment, boolean isBasic, int depth) {
    assertThat(proves(ChkImp.instance(0), containment)).isEqualTo(isBasic);
    assertThat(proves(ChkImp.instance(depth), containment)).isTrue();
    assertThat(depth > 1 && proves(ChkImp.instance(depth - 1), containment)).isFalse();
  }

  @Test
  void omegaAgreesWithTruthTables() {
    Random random = new Random(1);
    for (int i = 0; i < 500; i++) {
      Formula inner = Formula.draw(random, 3);
      Formula outer = Formula.draw(random, 3);
      String containment = inner.text() + " ⊆ " + outer.text();
      assertThat(proves(ChkImp.omega(), containment))
          .as(containment)
          .isEqualTo((inner.table() & ~outer.table()) == 0);
    }
  }

  private record Formula(String text, int table) {
    static Formula draw(Random random, int depth) {
      if (depth == 0 || random.nextInt(4) == 0) {
        return List.of(new Formula("a", 0xF0), new Formula("b", 0xCC), new Formula("c", 0xAA))
            .get(random.nextInt(3));
      }
      Formula left = draw(random, depth - 1);
      Formula right = draw(random, depth - 1);
      return random.nextBoolean()
          ? new Formula("(" + left.text + " ∪ " + right.text + ")", left.table | right.table)
          : new Formula("(" + left.text + " ∩ " + right.text + ")", left.table & right.table);
    }
  }

  @Test
  void aConjunctionImpliesAPartOfItself() {
    assertThat(isTautology("true => in(X, d:f(V)) & X.n > 3 subset d:f(V)")).isTrue();
    assertThat(isTautology("true => d:f(V) subset in(X, d:f(V)) & X.n > 3")).isFalse();
    assertThat(isTautology("true => in(X, d:f(V)) & X.n > 3 subset d:f(W)")).isFalse();
  }

  @Test
  void theSameCallsJoinedOtherwiseAreAnotherConjunction() {
    String joined = "in(X, d:f()) & in(Y, d:g(X.%s))";
    assertThat(
            isTautology("true => " + joined.formatted("m") + " = in(P, d:f()) & in(Q, d:g(P.m))"))
        .isTrue();
    assertThat(isTautology("true => " + joined.formatted("m") + " = " + joined.formatted("n")))
        .isFalse();
    assertThat(isTautology("true => [X] " + joined.formatted("m") + " = " + joined.formatted("m")))
        .isFalse();
  }

  @Test
  void aTautologyMayRestOnItsCondition() {
    assertThat(isTautology("V < W => d:f(V) subset in(X, d:f(V)) & V < W")).isTrue();
    assertThat(isTautology("V <= W and W <= V => d:f(V) = d:f(W)")).isTrue();
    assertThat(isTautology("V = W or V < W => d:f(V) = d:f(W)")).isFalse();
  }
}
