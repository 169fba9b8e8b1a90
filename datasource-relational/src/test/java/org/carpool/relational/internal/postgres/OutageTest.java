package org.carpool.relational.internal.postgres;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.carpool.api.agent.Answer;
import org.carpool.api.agent.Request;
import org.carpool.api.source.Hints;
import org.carpool.relational.fixture.PostgresCluster;
import org.carpool.relational.fixture.TestDatabase;
import org.carpool.relational.fixture.Vendor;
import org.carpool.relational.internal.Asker;
import org.carpool.relational.internal.Probe;
import org.carpool.relational.internal.statement.Sql;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What goes on in a busy PostgreSQL neither stops the source nor makes it do harm. */
class OutageTest {
  @TempDir Path home;
  private TestDatabase database;

  @BeforeEach
  void createDatabase() throws Exception {
    database = Vendor.POSTGRES.create(home);
  }

  @AfterEach
  void close() throws Exception {
    if (database != null) {
      database.close();
    }
  }

  private List<String> blocked() throws SQLException {
    return database.column(
        "SELECT query FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'");
  }

  @Test
  @Timeout(60)
  void anOpenAlterTableStopsOnlyTheReadsOfItsTableAndLeavesNoBackendWaiting() throws Throwable {
    database.execute(
        "CREATE TABLE busy (price numeric CHECK (price <> 'NaN'), none text CHECK (none IS NULL))",
        "CREATE TABLE t AS SELECT 1 AS id");
    try (Connection other = database.connect()) {
      other.setAutoCommit(false);
      Sql.execute(other, "ALTER TABLE busy ADD note text");
      try (Asker asker = new Asker(home, database.settings())) {
        assertThat(asker.ask("q(R.id) :- in(R, db:all(t))")).isEqualTo("1");
        assertThat(blocked()).isEmpty();

        Request waiting = Request.of("in(R, db:all(busy))").withTimeout(Duration.ofMillis(1500));
        assertThat(Asker.shown(asker.engine.submit(waiting).join())).startsWith("timeout");
        Probe.eventually(() -> assertThat(blocked()).isEmpty());
        other.commit();
        assertThat(asker.ask("q(R.note) :- in(R, db:all(busy))")).isEmpty();
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"SELECT 1", "ANALYZE part0, part1, part2", "ANALYZE whole"})
  void aPartitionedTableIsAsLargeAsItsPartitions(String analysis) throws Exception {
    database.execute("CREATE TABLE whole (id int PRIMARY KEY, v int) PARTITION BY HASH (id)");
    for (int i = 0; i < 3; i++) {
      database.execute(
          "CREATE TABLE part%1$s PARTITION OF whole FOR VALUES WITH (MODULUS 3, REMAINDER %1$s) WITH (autovacuum_enabled = false)"
              .formatted(i));
    }
    database.execute(
        "INSERT INTO whole SELECT id, id FROM generate_series(1, 300000) id", analysis);
    try (Probe probe = new Probe(home, database.settings());
        Asker asker = new Asker(home, database.settings())) {
      assertThat(probe.estimate(Hints.none(), "all", "whole").rows())
          .isBetween(250_000.0, 350_000.0);
      List<String> lookups =
          IntStream.rangeClosed(1, 8000)
              .mapToObj(id -> "q(R.v) :- in(R, db:select(whole, id, \"=\", " + id + "))")
              .toList();
      assertThat(asker.batch(lookups)).doesNotHaveDuplicates();
      assertThat(asker.traffic().rowsFetched()).isEqualTo(8000);
    }
  }

  @Test
  @Timeout(60)
  void aReadThatAStandbyCancelsInItsMiddleBeginsAgain() throws Throwable {
    database.execute(
        "CREATE TABLE t AS SELECT generate_series(1, 100000) AS id",
        "CREATE TABLE gate AS SELECT 60 AS seconds",
        // The limit of a first try is reached before the last row, so that rows have gone out.
        "CREATE VIEW slow AS SELECT id FROM t WHERE id < 100000 OR pg_sleep((TABLE gate)) IS NOT NULL");
    try (PostgresCluster standby = PostgresCluster.shared().standby()) {
      String url =
          database.url().replace(":" + PostgresCluster.shared().port(), ":" + standby.port());
      try (Asker asker = new Asker(home, standby.settings(url))) {
        CompletableFuture<Answer> count =
            asker.engine.submit(Request.of("in(N, ag:count(db:all(slow)))"));
        Probe.eventually(
            () ->
                assertThat(
                        standby.psql(
                            url,
                            PostgresCluster.USER,
                            "SELECT 1 FROM pg_stat_activity WHERE wait_event = 'PgSleep'"))
                    .isEqualTo("1"));
        database.execute("BEGIN; LOCK gate; UPDATE gate SET seconds = 0; COMMIT");

        assertThat(Asker.shown(count.join())).isEqualTo("100000");
      }
    }
  }
}
