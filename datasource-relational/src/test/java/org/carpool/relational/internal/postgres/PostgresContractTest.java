package org.carpool.relational.internal.postgres;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import org.carpool.api.source.SourceKind;
import org.carpool.relational.fixture.PostgresCluster;
import org.carpool.relational.internal.RelationalKind;
import org.carpool.testkit.SourceContract;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.condition.EnabledIf;

@EnabledIf(
    value = "org.carpool.relational.fixture.PostgresCluster#isAvailable",
    disabledReason = PostgresCluster.MISSING)
class PostgresContractTest extends SourceContract {
  private String url;

  @BeforeAll
  void createTable() throws Exception {
    url = PostgresCluster.shared().newDatabase();
    PostgresCluster.shared()
        .execute(
            url,
            "CREATE EXTENSION citext",
            """
            CREATE TABLE parts AS SELECT id,
              (ARRAY['a', 'A', 'b', 'B', NULL])[id % 5 + 1] COLLATE "en-x-icu" AS name,
              (ARRAY['x', 'X', 'y'])[id % 3 + 1]::citext AS tag,
              CASE WHEN id % 11 = 0 THEN 'NaN' ELSE id % 7 / 4.0 END::float8 AS weight,
              timestamptz '2021-03-14 00:00Z' + id % 13 * interval '1 hour' AS made
            FROM generate_series(1, 120) AS id""",
            "CREATE INDEX ON parts (id)",
            "ANALYZE parts");
  }

  @Override
  protected SourceKind kind() {
    return new RelationalKind();
  }

  @Override
  protected Map<String, String> settings(Path home) throws IOException {
    return PostgresCluster.shared().settings(url);
  }

  /** The driver's own threads serve all its connections, and end some time after the last. */
  @Override
  protected boolean mayOutliveSource(Thread thread) {
    return thread.getName().startsWith("PostgreSQL-JDBC");
  }
}
