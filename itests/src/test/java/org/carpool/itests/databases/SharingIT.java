package org.carpool.itests.databases;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.sql.SQLException;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.IntStream;
import org.carpool.api.Values;
import org.carpool.itests.harness.Served;
import org.carpool.relational.fixture.TestDatabase;
import org.carpool.relational.fixture.Vendor;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What has to be shared, and pushed down, on every database. */
class SharingIT {
  private static final int ROWS = 20_000;
  private static final int LOOKUPS = 200;
  private static final List<String> KEYS = List.of("id", "email", "token", "digest");

  @TempDir Path folder;

  private static String email(int id) {
    return "user" + id + "@example.org";
  }

  private static String token(int id) {
    return "00000000-0000-4000-8000-" + HexFormat.of().toHexDigits(id * 7919L).substring(4);
  }

  /** None of these is UTF-8, and many differ in their first byte alone. */
  private static String digest(int id) {
    return HexFormat.of().toHexDigits((byte) (0x80 + id % 64))
        + "00".repeat(11)
        + HexFormat.of().toHexDigits(id / 64);
  }

  private static String key(String column, int id) {
    return Values.print(
        List.of((long) id, email(id), token(id), "\\x" + digest(id)).get(KEYS.indexOf(column)));
  }

  private static void fill(TestDatabase database, String table, int rows, int step)
      throws SQLException {
    Vendor vendor = database.vendor;
    database.execute(
        "CREATE TABLE %s (id INTEGER, email VARCHAR(40), token %s, digest %s)"
            .formatted(table, vendor.uuid, vendor.binary));
    database.insert(
        table,
        rows,
        i ->
            "%s, '%s', '%s', %s"
                .formatted(
                    i * step, email(i * step), token(i * step), vendor.bytes(digest(i * step))));
  }

  @ParameterizedTest
  @EnumSource
  void lookupsAreBatchedAndKeysArePushedDown(Vendor vendor) throws Exception {
    TestDatabase database = vendor.create(folder);
    fill(database, "people", ROWS, 1);
    fill(database, "unindexed", 10 * LOOKUPS, 1);
    fill(database, "three", 3, 1);
    for (String column : KEYS) {
      database.execute("CREATE INDEX people_" + column + " ON people (" + column + ")");
    }
    DatabaseAgent agent = DatabaseAgent.on(database, folder);

    try (Served served = new Served(agent.home())) {
      for (String column : KEYS) {
        // Of an unknown database it is not assumed that a uuid or bytes equal themselves.
        if (vendor != Vendor.HSQLDB || KEYS.indexOf(column) < 2) {
          long before = fetched(served);
          assertThat(
                  served.rows(
                      "q(R.id) :- in(R, db:all(people)) & R." + column + " = " + key(column, 65)))
              .isEqualTo("[[65]]");
          assertThat(
                  DatabaseAgent.shown(
                      served.query(
                          "q(A.id, B.id) :- in(A, db:all(three)) & in(B, db:all(people)) & A.%1$s = B.%1$s"
                              .formatted(column))))
              .isEqualTo("[0 0, 1 1, 2 2]");
          assertThat(fetched(served) - before).as("rows fetched by " + column).isEqualTo(1 + 3 + 3);
        }
      }
      for (String column : KEYS) {
        for (String table : List.of("people", "unindexed")) {
          List<String> lookups =
              IntStream.range(0, LOOKUPS)
                  .mapToObj(
                      i ->
                          "q(R.id) :- in(R, db:select(%s, %s, \"=\", %s))"
                              .formatted(table, column, key(column, 7 * i)))
                  .toList();
          assertThat(agent.run(lookups, "bf3"))
              .map(DatabaseAgent::shown)
              .isEqualTo(IntStream.range(0, LOOKUPS).mapToObj(i -> "[" + 7 * i + "]").toList());
          assertThat(agent.count("calls_made"))
              .as("calls by " + table + "." + column)
              .isBetween(1L, 4L);
        }
      }
    }
  }

  private static long fetched(Served served) {
    return served
        .get("/v1/stats")
        .getAsJsonObject("sources")
        .getAsJsonObject("db")
        .get("rows_fetched")
        .getAsLong();
  }

  @Test
  void aTableThatIsLargerThanTheHeapCanBeNamedAndReadInPartThroughConnectorJ() throws Exception {
    TestDatabase database = Vendor.CONNECTOR_J.create(folder);
    database.execute(
        "CREATE TABLE wide (id INT PRIMARY KEY, body MEDIUMTEXT)",
        "INSERT INTO wide SELECT seq, REPEAT('x', 10000) FROM seq_1_to_24000");
    DatabaseAgent agent = DatabaseAgent.on(database, folder);

    List<String> requests =
        List.of(
            "q(R.id) :- in(R, db:select(wide, id, \"=\", 7))",
            "in(R, db:all(wide))",
            "in(N, ag:count(db:rngselect(wide, id, 1, 9)))");
    assertThat(agent.run(requests, "bf3", "-Xmx200m"))
        .map(DatabaseAgent::shown)
        .containsExactly("[7]", "too_large", "[9]");
  }
}
