package org.carpool.relational.internal.mysql;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.carpool.relational.fixture.TestDatabase;
import org.carpool.relational.fixture.Vendor;
import org.carpool.relational.internal.Asker;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What the drivers of MySQL and MariaDB would change, had they their way. */
class MySqlTest {
  @TempDir Path home;

  @ParameterizedTest
  @EnumSource(names = {"MARIADB", "CONNECTOR_J"})
  void aTinyintIsANumberUnlessTheUrlSaysOtherwise(Vendor vendor) throws Exception {
    try (TestDatabase database =
        vendor
            .create(home)
            .execute(
                "CREATE TABLE t (id int, v tinyint(1))",
                "INSERT INTO t VALUES (0, 0), (1, 1), (2, 2)")) {
      List<String> requests =
          List.of("q(R.v) :- in(R, db:select(t, v, \"=\", true))", "q(R.v) :- in(R, db:all(t))");
      Map<String, String> settings = database.settings();
      try (Asker asker = new Asker(home, settings)) {
        assertThat(asker.batch(requests)).containsExactly("1", "0 | 1 | 2");
      }
      settings.merge("url", "?tinyInt1isBit=true", String::concat);
      try (Asker asker = new Asker(home, settings)) {
        assertThat(asker.batch(requests).get(0)).isEqualTo("true");
        assertThat(asker.batch(requests).get(1)).contains("2 is neither true nor false");
      }
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"MARIADB", "CONNECTOR_J"})
  void aViewSeesTheServersZone(Vendor vendor) throws Exception {
    try (TestDatabase database =
            vendor
                .create(home)
                .execute(
                    "CREATE TABLE t (at timestamp)",
                    "INSERT INTO t VALUES ('2021-01-01 23:30:00')",
                    "CREATE VIEW days AS SELECT DATE(at) AS day, at FROM t");
        Asker asker = new Asker(home, database.settings())) {
      assertThat(asker.ask("q(R.day, R.at) :- in(R, db:all(days))"))
          .isEqualTo("2021-01-02 2021-01-01T23:30:00Z");
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"MARIADB", "CONNECTOR_J"})
  void aRoleThatMayReadSomeColumnsSeesThose(Vendor vendor) throws Exception {
    String user = "partial_" + vendor;
    try (TestDatabase database = vendor.create(home)) {
      database.execute(
          "CREATE TABLE t (id int, name varchar(9) CHARACTER SET latin1, secret int)",
          "INSERT INTO t VALUES (1, 'a', 2)",
          "GRANT SELECT (id, name) ON t TO " + user + "@'127.0.0.1' IDENTIFIED BY 'word'");
      try (Asker asker =
          new Asker(
              home,
              Map.of("url", database.settings().get("url"), "user", user, "password", "word"))) {
        assertThat(asker.ask("in(R, db:all(t))")).isEqualTo("{id: 1, name: \"a\"}");
        assertThat(asker.ask("in(R, db:all(t)) & R.name = \"😀\""))
            .as("a comparison that it would refuse")
            .isEmpty();
      }
    }
  }
}
