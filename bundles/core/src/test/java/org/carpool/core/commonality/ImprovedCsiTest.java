package org.carpool.core.commonality;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.carpool.api.Operator;
import org.carpool.api.source.Comparison;
import org.carpool.core.fake.Bench;
import org.carpool.core.fake.TableSource;
import org.carpool.core.syntax.Invariant;
import org.junit.jupiter.api.Test;

class ImprovedCsiTest {
  @Property(tries = 200, seed = "20014")
  void findsAllThatAPlanCanUseOfWhatBruteForceFindsAndNothingElse(@ForAll long seed) {
    try (Bench bench = new Bench().with("s", new TableSource().numbers("t", 1).numbers("u", 1))) {
      Random random = new Random(seed);
      int domain = 3 + random.nextInt(60);
      List<GroundCall> calls =
          Stream.generate(() -> bench.call(draw(random, domain)))
              .limit(2 + random.nextInt(25))
              .distinct()
              .toList();
      List<Invariant> invariants =
          bench.catalog().sources().stream()
              .flatMap(source -> source.invariants().stream())
              .toList();
      BruteForceCsi oracle = new BruteForceCsi(calls, invariants);
      Set<Integer> served = new HashSet<>();
      Set<Integer> implied = new HashSet<>();
      Set<Integer> overlapped = new HashSet<>();
      for (Commonality found : new ImprovedCsi(calls, bench.catalog().rules()).find()) {
        boolean overlap = found.rule().kind() == Rule.Kind.OVERLAPPING;
        assertThat(overlap ? oracle.overlapping : oracle.contained)
            .contains(List.of(found.left(), found.right()));
        (overlap ? overlapped : served).add(found.left());
        if (found.rule().kind() == Rule.Kind.IMPLIED) {
          implied.add(found.left());
        }
      }
      assertThat(served)
          .as("calls that another contains")
          .containsAll(oracle.contained.stream().map(pair -> pair.get(0)).toList());
      assertThat(overlapped)
          .as("outermost calls that overlap another")
          .containsAll(
              oracle.overlapping.stream()
                  .filter(pair -> Collections.disjoint(pair, implied))
                  .map(pair -> pair.get(0))
                  .toList());
    }
  }

  private static String draw(Random random, int domain) {
    String table = random.nextInt(5) == 0 ? "u" : "t";
    int low = random.nextInt(domain);
    String operator = List.of("=", "<=", ">", ">=", "!=").get(random.nextInt(5));
    int kind = random.nextInt(domain);
    if (kind == 0) {
      return "s:all(" + table + ")";
    }
    return kind < 4
        ? "s:select(%s, n, \"%s\", %s)"
            .formatted(table, operator, random.nextInt(20) == 0 ? null : low)
        : "s:range(%s, n, %d, %d)".formatted(table, low, low - 1 + random.nextInt(9));
  }

  @Test
  void keepsOneContainmentForEachOfManyThresholds() {
    try (Bench bench = new Bench().with("s", new TableSource().numbers("t", 1))) {
      List<GroundCall> calls =
          IntStream.range(0, 2000)
              .mapToObj(n -> bench.call("s:select(t, n, \">=\", " + n + ")"))
              .toList();
      assertThat(new ImprovedCsi(calls, bench.catalog().rules()).find())
          .hasSize(1999)
          .allMatch(found -> found.right() == 0);
    }
  }

  @Test
  void aComparisonImpliesAnotherExactlyIfNoValueTellsThemApart() {
    for (Operator given : Operator.values()) {
      for (Operator wanted : Operator.values()) {
        for (long constant = 2; constant <= 6; constant += 2) {
          Comparison first = new Comparison("n", given, 4L);
          Comparison second = new Comparison("n", wanted, constant);
          boolean expected =
              LongStream.range(0, 9)
                  .allMatch(n -> !given.test(n, first.value()) || wanted.test(n, second.value()));
          assertThat(Implication.holds(first, second))
              .as("%s => %s", first, second)
              .isEqualTo(expected);
        }
      }
    }
  }
}
