package org.carpool.relational.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.carpool.api.CarpoolException;
import org.carpool.api.agent.Answer;
import org.carpool.api.agent.Request;
import org.carpool.api.source.Hints;
import org.carpool.relational.fixture.TestDatabase;
import org.carpool.relational.fixture.Vendor;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** A read that nobody waits for any more ends on the server too, also after its first rows. */
class TimeoutTest {
  @TempDir Path home;

  @ParameterizedTest
  @EnumSource(names = {"POSTGRES", "PGBOUNCER", "MARIADB", "CONNECTOR_J"})
  @Timeout(60)
  void aStreamedReadIsCancelled(Vendor vendor) throws Throwable {
    String running =
        vendor.isPostgres()
            ? "SELECT pid FROM pg_stat_activity WHERE datname = current_database() AND wait_event = 'PgSleep'"
            : "SELECT id FROM information_schema.processlist WHERE db = DATABASE() AND info LIKE '%`slow`%' AND id <> CONNECTION_ID()";
    try (TestDatabase database = vendor.create(home)) {
      database.execute(
          vendor.isPostgres()
              ? "CREATE VIEW slow AS SELECT id FROM generate_series(1, 100000) id WHERE id < 100000 OR pg_sleep(600) IS NOT NULL"
              // A sleep would notice a closed connection by itself.
              : "CREATE VIEW slow AS SELECT seq AS id FROM seq_1_to_1000000000000 WHERE seq % 1000000000000 < 100000",
          "CREATE VIEW quick AS SELECT 1 AS id");
      try (Asker asker = new Asker(home, database.settings())) {
        CompletableFuture<Answer> reading = asker.engine.submit(Request.of("in(R, db:all(slow))"));
        Probe.eventually(
            () -> assertThat(asker.engine.statistics().heldBytes()).isGreaterThan(5_000_000));
        Probe.eventually(() -> assertThat(database.column(running)).hasSize(1));

        reading.cancel(true);

        Probe.eventually(() -> assertThat(database.column(running)).isEmpty());
        for (int i = 0; i < 10; i++) {
          assertThat(asker.ask("q(R.id) :- in(R, db:all(quick))")).isEqualTo("1");
        }
      }
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          SQLITE | WITH RECURSIVE n (id) AS (SELECT 1 UNION ALL SELECT id + 1 FROM n) SELECT id FROM n WHERE id % 1000000000000 < 100000
          DUCKDB | SELECT range AS id FROM range(1000000000000) WHERE range % 1000000000000 < 1000000
          H2     | SELECT x AS id FROM system_range(1, 1000000000000) WHERE MOD(x, 1000000000000) < 10
          """)
  @Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
  void aReadInThisProcessIsCancelled(Vendor vendor, String endless) throws Exception {
    try (TestDatabase database =
            vendor
                .create(home)
                .execute("CREATE VIEW slow AS " + endless, "CREATE VIEW quick AS SELECT 1 AS id");
        Probe probe = new Probe(home, database.settings())) {
      Probe.Collected call = new Probe.Collected(probe.canonical("all", "slow"), Hints.none());
      CompletableFuture.delayedExecutor(1, TimeUnit.SECONDS).execute(() -> call.cancel.run());

      assertThatThrownBy(() -> probe.function("all").read(call))
          .isInstanceOf(CarpoolException.class);
      assertThat(probe.rows("all", "quick")).hasSize(1);
    }
  }
}
