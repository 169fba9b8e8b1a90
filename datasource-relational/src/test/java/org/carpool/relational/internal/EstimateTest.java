package org.carpool.relational.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.carpool.api.Operator;
import org.carpool.api.Row;
import org.carpool.api.Values;
import org.carpool.api.source.Comparison;
import org.carpool.api.source.Hints;
import org.carpool.relational.fixture.PostgresCluster;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class EstimateTest {
  private static final LocalDateTime START = LocalDateTime.of(2020, 1, 1, 0, 0);

  @TempDir Path home;

  @BeforeEach
  void writeEvents() throws IOException {
    StringBuilder csv = new StringBuilder("id,size,kind,at\n");
    for (int id = 1; id <= 10_000; id++) {
      String kind = id % 2 == 0 ? "common" : "kind" + id % 100;
      csv.append(
          "%d,%d,%s,%s\n".formatted(id, 10_000 / id, kind, Values.text(START.plusMinutes(id))));
    }
    Files.writeString(home.resolve("events.csv"), csv);
  }

  private static void check(Probe probe) throws Exception {
    Hints none = Hints.none();
    checkRows(probe, none, "all", "events");
    checkRows(probe, none, "select", "events", "size", ">=", 10);
    checkRows(probe, none, "select", "events", "size", ">", 1);
    checkRows(probe, none, "select", "events", "kind", "=", "common");
    checkRows(probe, none, "select", "events", "id", "=", 77);
    checkRows(probe, none, "rngselect", "events", "at", START.plusHours(10), START.plusHours(60));
    checkRows(probe, none, "select2", "events", "kind", "!=", "common", "id", "<", 4000);
    Hints narrow = none.withComparisons(List.of(new Comparison("id", Operator.LESS, 3000.5)));
    checkRows(probe, narrow, "select", "events", "id", ">", 1000);
    checkRows(probe, none.withKeys("id", List.of(3L, 5L, 8L)), "all", "events");

    assertThat(probe.estimate(none, "rngselect", "events", "id", 900, 100).rows()).isZero();
    assertThat(probe.estimate(none, "rngselect", "events", "id", 5, 9).workMillis() * 10)
        .as("an index beats a scan")
        .isLessThan(probe.estimate(none, "rngselect", "events", "size", 5000, 9000).workMillis());
    Hints idAlone = none.withFields(Set.of("id"));
    assertThat(probe.estimate(idAlone, "all", "events").millis())
        .isLessThan(probe.estimate(none, "all", "events").millis());
    assertThat(probe.rows(idAlone, "select", "events", "id", "=", 5))
        .map(Row::toString)
        .containsExactly("{id: 5, size: null, kind: null, at: null}");
    assertThat(probe.rows(none.withFields(Set.of()), "rngselect", "events", "id", 1, 3)).hasSize(3);
  }

  private static void checkRows(Probe probe, Hints hints, String function, Object... arguments)
      throws Exception {
    assertThat(probe.estimate(hints, function, arguments).rows())
        .as(Arrays.toString(arguments))
        .isCloseTo(probe.rows(hints, function, arguments).size(), withinPercentage(25));
  }

  @Test
  void derbyEstimatesFromWhatTheLoadStored() throws Exception {
    Map<String, String> settings = Map.of("load", "events.csv", "index", "events.id");
    new Probe(home, settings).close();
    try (Probe probe = new Probe(home, settings)) {
      check(probe);
    }
  }

  @Test
  void postgresCrossesTwoIndexesForAFewKeysAndABound() throws Exception {
    assumeTrue(PostgresCluster.isAvailable(), PostgresCluster.MISSING);
    PostgresCluster cluster = PostgresCluster.shared();
    Map<String, String> settings = new HashMap<>(cluster.settings(cluster.newDatabase()));
    settings.putAll(Map.of("load", "events.csv", "index", "events.id, events.kind"));
    try (Probe probe = new Probe(home, settings)) {
      Hints keys = Hints.none().withKeys("kind", List.of("kind1", "kind3", "kind5", "kind7"));
      checkRows(probe, keys, "select", "events", "id", "<=", 400);
      assertThat(probe.estimate(keys, "select", "events", "id", "<=", 400).workMillis() * 3)
          .isLessThan(
              probe.estimate(Hints.none(), "select", "events", "id", "<=", 400).workMillis());
      checkRows(probe, Hints.none().withKeys("kind", List.of("common", "kind1")), "all", "events");
    }
  }

  @Test
  void postgresEstimatesFromItsStatisticsOrElseFromASample() throws Exception {
    assumeTrue(PostgresCluster.isAvailable(), PostgresCluster.MISSING);
    PostgresCluster cluster = PostgresCluster.shared();
    String url = cluster.newDatabase();
    Map<String, String> settings = new HashMap<>(cluster.settings(url));
    settings.putAll(Map.of("load", "events.csv", "index", "events.id"));
    try (Probe probe = new Probe(home, settings)) {
      check(probe);
    }
    cluster.execute(
        url,
        "ALTER TABLE events RENAME TO analysed",
        "CREATE TABLE events WITH (autovacuum_enabled = false) AS TABLE analysed",
        "CREATE INDEX ON events (id)");
    try (Probe probe = new Probe(home, cluster.settings(url))) {
      check(probe);
    }
  }
}
