package org.carpool.itests.benchmark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.util.List;
import org.carpool.relational.fixture.PostgresCluster;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIf;

class BenchmarkIT {
  @Test
  @EnabledIf(
      value = "org.carpool.relational.fixture.PostgresCluster#isAvailable",
      disabledReason = PostgresCluster.MISSING)
  void allContendersAgreeAndCarpoolNeedsFewStatements() {
    ByteArrayOutputStream printed = new ByteArrayOutputStream();
    String small =
        "--databases postgres --flights 20000 --requests 100 --rounds 1 --warm-up 0 --turn 0";
    int status =
        new Benchmark(new PrintStream(printed, true, StandardCharsets.UTF_8))
            .execute(("flights --without calcite " + small).split(" "));

    assertThat(status).isZero();
    for (String workload : Flights.WORKLOADS) {
      assertThat(printed.toString(StandardCharsets.UTF_8))
          .containsPattern("(?m)^[|] " + workload + " .* [|] 1?\\d [|]$");
    }
  }

  @Test
  void aMissingRowIsADisagreement() {
    List<List<Object>> both = List.of(List.of(1L), List.of(2L));
    assertThatThrownBy(
            () -> Race.compare("limit", List.of(both.subList(0, 1)), List.of(both), List.of("r")))
        .hasMessage("limit and pool disagree, with 1 and 2 rows, on r");
  }
}
