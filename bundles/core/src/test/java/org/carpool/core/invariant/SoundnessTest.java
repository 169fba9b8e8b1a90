package org.carpool.core.invariant;

import static org.assertj.core.api.Assertions.assertThat;
import static org.carpool.core.invariant.Reasoning.OMEGA;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.carpool.api.Operator;
import org.carpool.core.syntax.Invariant;
import org.carpool.core.syntax.InvariantParser;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Whatever is derived is true in random finite states that satisfy the given invariants. */
class SoundnessTest {
  private static final int SEEDS = Integer.getInteger("carpool.seeds", 150);
  private static final Budget SMALL = new Budget(24, 8, 6, 20_000);
  private static final List<String> VARIABLES = List.of("A", "B", "C", "D");
  private static final List<String> OPERATORS =
      List.of("<", "<=", "<=", "<=", ">", ">=", "=", "!=");

  private static <T> T pick(Random random, List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  private static String term(Random random, List<String> variables) {
    return pick(random, random.nextInt(7) == 0 ? List.of("0", "1", "2", "a", "b") : variables);
  }

  private static String side(Random random, List<String> variables, boolean mayJoin) {
    if (mayJoin && random.nextInt(5) == 0) {
      return side(random, variables, false)
          + pick(random, List.of(" union ", " intersect "))
          + side(random, variables, false);
    }
    String call = pick(random, List.of("p:f(%s)", "p:g(%s)", "q:f(%s)", "q:h(%s, %s)"));
    return call.formatted(term(random, variables), term(random, variables));
  }

  private static List<Invariant> invariants(Random random) {
    StringBuilder text = new StringBuilder();
    for (int i = 2 + random.nextInt(3); i > 0; i--) {
      List<String> variables = VARIABLES.subList(0, 1 + random.nextInt(3));
      StringBuilder condition = new StringBuilder("true");
      for (int atoms = random.nextInt(4), at = 0; at < atoms; at++) {
        condition
            .append(at > 0 && random.nextInt(3) == 0 ? " or " : " and ")
            .append(pick(random, variables));
        condition
            .append(' ')
            .append(pick(random, OPERATORS))
            .append(' ')
            .append(term(random, VARIABLES.subList(0, variables.size() + random.nextInt(2))));
      }
      text.append(
          condition
              + " => "
              + side(random, variables, true)
              + (random.nextInt(3) == 0 ? " = " : " subset ")
              + side(random, variables, true)
              + ";\n");
    }
    return Reasoning.parse(text.toString());
  }

  private static List<Derived> derive(List<Invariant> given, Saturation.Inference chain) {
    List<Clause> clauses = ReadClauses.all(given, 0);
    return new Saturation(OMEGA, SMALL, chain)
        .run(List.of(), clauses).derived().stream()
            .map(
                clause ->
                    new Derived(new WriteClause(clause).invariant(clause.proof.step()), List.of()))
            .toList();
  }

  /** Tests each derived invariant as it is printed and read back. */
  private static Optional<String> firstFalse(
      int seeds, Function<List<Invariant>, List<Derived>> derivation) {
    for (int seed = 0; seed < seeds; seed++) {
      Random random = new Random(seed * 7919L);
      List<Invariant> given = invariants(random);
      FiniteState state = new FiniteState(given, random);
      for (Derived derived : derivation.apply(given)) {
        Invariant read = InvariantParser.parse(derived.toString(), "printed").get(0);
        assertThat(read).hasToString(derived.invariant().toString());
        Optional<Map<String, Object>> values =
            state.counterexample(read, derived.invariant().through());
        if (values.isPresent()) {
          return Optional.of(
              "seed %d: %s%nis false at %s, given %s"
                  .formatted(seed, derived, values.get(), given));
        }
      }
    }
    return Optional.empty();
  }

  @Test
  void everyDerivedInvariantIsTrueWhereTheGivenOnesAre() {
    Set<String> steps = new TreeSet<>();
    assertThat(
            firstFalse(
                SEEDS,
                given -> {
                  List<Derived> derived = derive(given, new Combine1(OMEGA)::apply);
                  derived.forEach(each -> steps.add(each.invariant().origin()));
                  return derived;
                }))
        .isEmpty();
    assertThat(steps)
        .contains("ChkImp", "Combine1", "Combine2", "Combine3", "Simplify", "XCombine");
  }

  @Test
  void soIsWhatIsDerivedForEachSourceAndThenAcrossThem() {
    assertThat(
            firstFalse(
                SEEDS / 5,
                given -> {
                  Map<Boolean, List<Invariant>> ofP =
                      given.stream()
                          .collect(
                              Collectors.partitioningBy(
                                  each ->
                                      each.calls().allMatch(call -> call.source().equals("p"))));
                  return new ComputeDerivedInvariants()
                      .apply(Map.of("p", ofP.get(true)), ofP.get(false))
                      .derived();
                }))
        .isEmpty();
  }

  enum Planted implements Saturation.Inference {
    FORGETS_A_CONDITION,
    KEEPS_THE_FIRST_RELATION,
    TAKES_LESS_FOR_AT_MOST,
    FORGETS_THE_MIDDLE_CALL;

    @Override
    public List<Clause> apply(Clause first, Clause second) {
      return new Combine1(OMEGA)
          .apply(first, this == FORGETS_A_CONDITION ? second.when(List.of()) : second).stream()
              .map(result -> spoil(first, result))
              .toList();
    }

    private Clause spoil(Clause first, Clause result) {
      return switch (this) {
        case FORGETS_A_CONDITION -> result;
        case KEEPS_THE_FIRST_RELATION ->
            result.relating(result.left, first.isEquality, result.right);
        case TAKES_LESS_FOR_AT_MOST ->
            result.when(
                result.condition.stream()
                    .map(
                        bound ->
                            bound.operator() == Operator.LESS
                                ? new Bound(bound.left(), Operator.AT_MOST, bound.right())
                                : bound)
                    .toList());
        case FORGETS_THE_MIDDLE_CALL ->
            new Clause(
                result.names,
                result.condition,
                result.left,
                result.isEquality,
                result.right,
                List.of(),
                result.proof);
      };
    }
  }

  @ParameterizedTest
  @EnumSource
  void anUnsoundRuleIsCaught(Planted rule) {
    assertThat(firstFalse(SEEDS, given -> derive(given, rule))).isPresent();
  }
}
