package org.carpool.relational.internal.postgres;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.carpool.api.CarpoolException;
import org.carpool.api.ErrorCode;
import org.carpool.api.source.Hints;
import org.carpool.api.source.Read;
import org.carpool.api.source.SourceConfig;
import org.carpool.relational.fixture.PostgresCluster;
import org.carpool.relational.internal.Probe;
import org.carpool.relational.internal.RelationalKind;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledIf;
import org.junit.jupiter.api.io.TempDir;

@EnabledIf(
    value = "org.carpool.relational.fixture.PostgresCluster#isAvailable",
    disabledReason = PostgresCluster.MISSING)
class PostgresTest {
  @TempDir Path home;
  private PostgresCluster cluster;
  private String url;

  @BeforeEach
  void createDatabase() throws Exception {
    cluster = PostgresCluster.shared();
    url = cluster.newDatabase();
    cluster.execute(
        url,
        "CREATE TABLE items AS SELECT id, id % 7 AS kind FROM generate_series(1, 5000) id",
        "CREATE INDEX ON items (id)",
        "ANALYZE items");
  }

  private Probe open(String... more) throws Exception {
    Map<String, String> settings = new HashMap<>(cluster.settings(url));
    for (int i = 0; i < more.length; i += 2) {
      settings.put(more[i], more[i + 1]);
    }
    return new Probe(home, settings);
  }

  private static void assertFails(Probe probe, ErrorCode code, String message, Object... select) {
    assertThatThrownBy(() -> probe.rows("select", select))
        .isInstanceOfSatisfying(CarpoolException.class, e -> assertThat(e.code()).isEqualTo(code))
        .hasMessageContaining(message);
  }

  @Test
  void manyNarrowRangesAreOneStatement() throws Exception {
    try (Probe probe = open()) {
      Read read = probe.function("rngselect");
      List<Probe.Collected> calls =
          IntStream.range(0, 1000)
              .mapToObj(i -> probe.canonical("rngselect", "items", "id", 4 * i + 1, 4 * i + 6))
              .map(arguments -> new Probe.Collected(arguments, Hints.none()))
              .toList();
      assertThat(
              calls.stream().map(call -> read.batchGroup(call.arguments).orElseThrow()).distinct())
          .hasSize(1);
      read.readBatch(List.of(new Probe.Collected(calls.get(0).arguments, Hints.none())));
      long before = cluster.statements(url);
      read.readBatch(List.copyOf(calls));
      assertThat(cluster.statements(url) - before)
          .as("and perhaps a look at the catalogue")
          .isBetween(1L, 5L);
      assertThat(calls).allMatch(call -> call.rows.size() == 6);
      assertThat(Probe.ids(calls.get(1).rows)).containsExactly(5L, 6L, 7L, 8L, 9L, 10L);
    }
  }

  @Test
  void aResultThatIsLargerThanExpectedIsStreamedWholeAndCanBeCutShort() throws Exception {
    cluster.execute(
        url,
        "CREATE VIEW many AS SELECT generate_series(1, 100000) AS id",
        "CREATE VIEW endless AS SELECT generate_series(1, 1e15::int8) AS id");
    try (Probe probe = open()) {
      assertThat(Probe.ids(probe.rows("all", "many"))).hasSize(100_000);
      Probe.Collected cut =
          new Probe.Collected(probe.canonical("all", "endless"), Hints.none()) {
            @Override
            public void emit(Object row) {
              throw new CarpoolException(ErrorCode.TOO_LARGE, "enough");
            }
          };
      assertThatThrownBy(() -> probe.function("all").read(cut)).hasMessage("enough");
      assertThat(probe.rows("select", "items", "id", "=", 1)).hasSize(1);
    }
  }

  @Test
  @Timeout(20)
  void aCancelEndsTheStatement() throws Throwable {
    cluster.execute(
        url,
        "CREATE VIEW slow AS SELECT 1 AS id FROM pg_sleep(60)",
        "CREATE VIEW asleep AS SELECT pid FROM pg_stat_activity WHERE wait_event = 'PgSleep'");
    try (Probe probe = open()) {
      Probe.Collected call = new Probe.Collected(probe.canonical("all", "slow"), Hints.none());
      CompletableFuture<Void> reading =
          CompletableFuture.runAsync(
              () ->
                  assertThatThrownBy(() -> probe.function("all").read(call))
                      .hasMessageContaining("cancel"));
      Probe.eventually(() -> assertThat(probe.rows("all", "asleep")).hasSize(1));
      call.cancel.run();
      reading.get();
      assertThat(probe.rows("all", "asleep")).isEmpty();
    }
  }

  @Test
  void oddNamesStayNames() throws Exception {
    cluster.execute(
        url,
        "CREATE SCHEMA far",
        "CREATE TABLE far.\"Odd \"\"one's \\?\" AS SELECT 1 AS \"a?b@\", now() AS \"@\"");
    try (Probe probe = open()) {
      assertThat(probe.rows("select", "far.odd \"one's \\?", "A?B@", "=", 1)).hasSize(1);
    }
  }

  @Test
  void aValueThatTheTypeRefusesIsABadArgument() throws Exception {
    cluster.execute(url, "CREATE TABLE odd (key uuid, document json, name text, real float8)");
    try (Probe probe = open()) {
      assertFails(probe, ErrorCode.BAD_ARGUMENT, "for type uuid", "odd", "key", "=", "x");
      assertFails(probe, ErrorCode.BAD_ARGUMENT, "json", "odd", "document", "=", "{}");
      assertFails(probe, ErrorCode.BAD_ARGUMENT, "U+0000", "odd", "name", "=", "a\0");
      assertFails(probe, ErrorCode.BAD_ARGUMENT, "U+D800", "odd", "name", "=", "\uD800");
      assertFails(probe, ErrorCode.BAD_ARGUMENT, "out of range", "odd", "real", "<", "1e400");
      assertFails(probe, ErrorCode.BAD_ARGUMENT, "expected a number", "items", "id", "<", "soon");
      assertThat(probe.rows(Hints.none().withKeys("name", List.of("a", "a\0")), "all", "odd"))
          .isEmpty();
    }
  }

  @Test
  @Timeout(30)
  void anOutageGivesClearErrorsAndEndsByItself() throws Throwable {
    try (Probe probe = open()) {
      assertThat(probe.rows("select", "items", "id", "=", 1)).hasSize(1);
      cluster.stop();
      try {
        assertFails(
            probe, ErrorCode.SOURCE_FAILED, "cannot reach the database", "items", "id", "=", 1);
        assertThatThrownBy(probe.source::checkHealth).hasMessageContaining("refused");
      } finally {
        cluster.start();
      }
      Probe.eventually(probe.source::checkHealth);
      assertThat(probe.rows("select", "items", "id", "=", 1)).hasSize(1);

      cluster.execute(
          url,
          "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE application_name = 'carpool'");
      assertThat(probe.rows("select", "items", "id", "=", 1)).hasSize(1);
    }
  }

  @Test
  void noMessageHoldsAPassword() throws Exception {
    String login = "?user=" + PostgresCluster.USER + "&password=";
    new Probe(home, Map.of("url", url + login + PostgresCluster.PASSWORD)).close();
    for (Map<String, String> settings :
        List.of(
            Map.of("url", url + login + "hunter2"),
            Map.of("url", url, "user", "hunter2", "password", "hunter2"),
            Map.of("url", url.replace("//", "//me:hunter2@")),
            Map.of("url", "jdbc:h2:mem:;PASSWORD=hunter2;hunter2"))) {
      assertThatThrownBy(() -> new Probe(home, settings))
          .isInstanceOf(CarpoolException.class)
          .hasNoCause()
          .hasMessageNotContaining("hunter2");
    }
  }

  @Test
  void aLoadReplacesOnlyTablesThatItMade() throws Exception {
    Path parts =
        Files.writeString(home.resolve("parts.csv"), "id,ok,day\n1,true,2020-01-31\n2,,\n");
    open("load", "parts.csv").close();
    Files.writeString(parts, "id,at,none\n3,2020-01-31T10:00:00Z,\n4,,\n");
    Map<String, String> settings = new HashMap<>(cluster.settings(url));
    settings.put("load", "parts.csv");
    assertThatThrownBy(
            () -> new RelationalKind().open(new SourceConfig("other", home, settings, line -> {})))
        .hasMessageContaining("was loaded by the source rel");
    try (Probe probe = open("load", "parts.csv", "index", "items.kind")) {
      assertThat(probe.column("parts", "id")).containsExactly(3L, 4L);
      assertThat(probe.rows("select", "parts", "none", ">", 5)).isEmpty();
      assertThat(probe.progress).anyMatch(line -> line.startsWith("items.kind has no index"));
    }
    Files.writeString(parts, "id," + "long".repeat(20) + "\n5,6\n");
    assertThatThrownBy(() -> open("load", "parts.csv")).hasMessageContaining("63 bytes");

    cluster.execute(url, "DROP TABLE parts", "CREATE TABLE parts AS SELECT 8 AS id");
    Files.writeString(parts, "id\n5\n");
    assertThatThrownBy(() -> open("load", "parts.csv")).hasMessageContaining("did not load");
    try (Probe probe = open()) {
      assertThat(probe.column("parts", "id")).containsExactly(8L);
    }
  }
}
