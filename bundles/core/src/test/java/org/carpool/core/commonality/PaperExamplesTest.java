package org.carpool.core.commonality;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.carpool.api.Operator;
import org.carpool.api.Schema;
import org.carpool.api.Type;
import org.carpool.api.source.Call;
import org.carpool.api.source.Comparison;
import org.carpool.api.source.Read;
import org.carpool.api.source.Signature;
import org.carpool.core.fake.Bench;
import org.carpool.core.fake.TableSource;
import org.carpool.core.merge.CostModel;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** The worked examples of the paper's Architecture and Deployment Phase sections. */
class PaperExamplesTest {
  private static final Schema FINANCE =
      Schema.builder().add("sales", Type.INTEGER).add("date", Type.DATE).build();

  private final Bench bench =
      new Bench()
          .with("rel", new TableSource().numbers("emp", 50).put("financeRel", FINANCE, List.of()))
          .with("spatial", () -> List.of(new Empty("range", 4), new Empty("horizontal", 3)))
          .withInvariants(
              """
              R < R' => in(Z, spatial:range(T, X, Y, R)) subset in(W, spatial:range(T, X, Y, R'));
              U <= U' and B <= B' and B' <= U =>
                in(X, spatial:horizontal(T, B, U)) union in(Y, spatial:horizontal(T, B', U')) = in(Z, spatial:horizontal(T, B, U'));
              """);

  private record Empty(String name, int arity) implements Read {
    @Override
    public Signature signature() {
      Signature signature = Signature.of(name);
      for (int i = 0; i < arity; i++) {
        signature = signature.with("P" + i, Type.ANY);
      }
      return signature;
    }

    @Override
    public void read(Call call) {}
  }

  @AfterEach
  void close() {
    bench.close();
  }

  private String relation(String first, String second) {
    List<GroundCall> calls = List.of(bench.call(first), bench.call(second));
    return new ImprovedCsi(calls, bench.catalog().rules())
        .find().stream()
            .map(
                found ->
                    found.left()
                        + " "
                        + found.rule().kind()
                        + " "
                        + found.rule().cover(calls.get(found.left()), calls.get(found.right())))
            .collect(Collectors.joining(", "));
  }

  @Test
  void aSmallerCircleIsImpliedByALargerOne() {
    assertThat(relation("spatial:range(map, 40, 50, 25)", "spatial:range(map, 40, 50, 50)"))
        .isEqualTo("0 IMPLIED null");
    assertThat(relation("spatial:range(map1, 5, 5, 50)", "spatial:range(map1, 5, 5, 30)"))
        .isEqualTo("1 IMPLIED null");
    assertThat(relation("spatial:range(map1, 5, 5, 50)", "spatial:range(map2, 5, 5, 30)"))
        .isEmpty();
  }

  @Test
  void overlappingBandsAndAgesHaveACover() {
    assertThat(relation("spatial:horizontal(map, 100, 200)", "spatial:horizontal(map, 150, 250)"))
        .isEqualTo("0 OVERLAPPING spatial:horizontal(\"map\", 100, 250)");
    assertThat(relation("rel:range(emp, n, 30, 40)", "rel:range(emp, n, 25, 35)"))
        .isEqualTo("1 OVERLAPPING rel:range(\"emp\", \"n\", 25, 40)");
  }

  private SubConjunction finance(String sales, Operator operator, String date) {
    GroundCall call = bench.call("rel:select(financeRel, sales, \">=\", " + sales + ")");
    Comparison day = new Comparison("date", operator, Type.DATE.convert(date));
    return new SubConjunction(
        List.of(new SubConjunction.Atom("rel", call, List.of(day))), Set.of());
  }

  @Test
  void theThreeFinanceRequestsImplyOneAnotherAsTheTableSays() {
    Rules rules = bench.catalog().rules();
    List<SubConjunction> requests =
        List.of(
            finance("10K", Operator.AT_LEAST, "6/6/2000"),
            finance("20K", Operator.EQUAL, "7/7/2000"),
            finance("30K", Operator.EQUAL, "7/7/2000"));
    for (int i = 0; i < 3; i++) {
      for (int j = 0; j < 3; j++) {
        assertThat(requests.get(i).impliesSimilar(requests.get(j), rules))
            .as("%d implies %d", i, j)
            .isEqualTo(i >= j);
      }
    }
  }

  @Test
  void equivalentCallsThatAreJoinedDifferentlyAreNotEquivalent() {
    SubConjunction.Atom all = new SubConjunction.Atom("rel", bench.call("rel:all(emp)"), List.of());
    Function<String, SubConjunction> joinedOn =
        field ->
            new SubConjunction(
                List.of(all, all),
                Set.of(
                    new SubConjunction.Link(0, List.of(field), Operator.EQUAL, 1, List.of(field))));
    SubConjunctionIndex<String> index = new SubConjunctionIndex<>();
    index.add(joinedOn.apply("n"), "by n");
    assertThat(index.equivalent(joinedOn.apply("n"))).isEqualTo("by n");
    assertThat(index.equivalent(joinedOn.apply("parity"))).isNull();
    assertThat(index.containing(joinedOn.apply("parity"), bench.catalog().rules(), kept -> true))
        .isNull();
  }

  @Test
  void theGainExampleComesToACoalescedCostOf35() {
    assertThat((25 + 10) + 15 - CostModel.impliedGain(25, 10)).isEqualTo(35);
  }

  @Test
  void theSharingFactorCountsEachCallOnce() {
    List<GroundCall> calls =
        Stream.of("0, 9", "5, 14", "8, 17", "30, 39")
            .map(range -> bench.call("rel:range(emp, n, " + range + ")"))
            .toList();
    assertThat(SharingFactor.of(calls, bench.catalog().rules())).isEqualTo(0.75);
  }
}
