package org.carpool.relational.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.carpool.relational.fixture.TestDatabase;
import org.carpool.relational.fixture.Vendor;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Databases that are files. */
class FilesTest {
  private static final String ROWS = "q(R.n) :- in(R, db:all(t))";

  @TempDir Path home;

  @ParameterizedTest
  @CsvSource({
    "SQLITE, jdbc:sqlite:%s",
    "SQLITE, jdbc:sqlite:file:%s?mode=ro",
    "H2, jdbc:h2:./%s",
    "H2, jdbc:h2:file:%s;ACCESS_MODE_DATA=r",
    "DUCKDB, jdbc:duckdb:%s",
    "DERBY, jdbc:derby:%s"
  })
  void aRelativePathStartsAtTheAgentsFolderAndAMissingFileIsNotMade(Vendor vendor, String url)
      throws Exception {
    Path folder = Files.createDirectories(home.resolve("my data"));
    vendor.create(folder).execute("CREATE TABLE t (n INTEGER)", "INSERT INTO t VALUES (5)").close();
    try (Asker asker = new Asker(home, Map.of("url", url.formatted("my data/base")))) {
      assertThat(asker.ask(ROWS)).isEqualTo("5");
    }

    assertThatThrownBy(() -> new Asker(home, Map.of("url", url.formatted("absent"))))
        .hasMessageContaining(home.resolve("absent").toString());
    for (Path place : List.of(home, Path.of("."))) {
      assertThat(place).isDirectoryNotContaining("glob:**absent*");
    }
  }

  @ParameterizedTest
  @CsvSource({"SQLITE, jdbc:sqlite:base", "DUCKDB, jdbc:duckdb:base"})
  void aFileThatIsMovedIntoPlaceIsReadAtOnce(Vendor vendor, String url) throws Exception {
    Path next = Files.createDirectories(home.resolve("next"));
    vendor.create(home).execute("CREATE TABLE t (n INTEGER)", "INSERT INTO t VALUES (5)").close();
    vendor
        .create(next)
        .execute("CREATE TABLE t (n TEXT, more TEXT)", "INSERT INTO t VALUES ('six', 'm')")
        .close();
    try (Asker asker = new Asker(home, Map.of("url", url))) {
      assertThat(asker.ask(ROWS)).isEqualTo("5");
      Files.move(next.resolve("base"), home.resolve("base"), StandardCopyOption.ATOMIC_MOVE);
      assertThat(asker.ask("in(R, db:all(t))")).isEqualTo("{n: \"six\", more: \"m\"}");
    }
  }

  @Test
  void aBrokenSqliteViewCostsOnlyItselfAndAColumnWithoutATypeHoldsAnything() throws Exception {
    Vendor.SQLITE
        .create(home)
        .execute(
            "CREATE TABLE gone (n)",
            "CREATE VIEW broken AS SELECT n FROM gone",
            "DROP TABLE gone",
            "CREATE TABLE t (id INTEGER, n)",
            "INSERT INTO t VALUES (1, 1), (2, '1'), (3, 2.5), (4, X'31')")
        .close();
    try (Asker asker = new Asker(home, Map.of("url", "jdbc:sqlite:base"))) {
      assertThat(asker.ask(ROWS)).isEqualTo("1 | 1 | 2.5 | \\x31");
      assertThat(
              asker.batch(
                  Stream.of("1", "\"1\"", "2.5", "\"\\\\x31\"")
                      .map("q(R.id) :- in(R, db:select(t, n, \"=\", %s))"::formatted)
                      .toList()))
          .containsExactly("1", "2", "3", "4");
    }
  }

  @ParameterizedTest
  @CsvSource({"H2, CAST(at AS DATE)", "DUCKDB, at::DATE"})
  void anEmbeddedDatabaseWorksInUtc(Vendor vendor, String day) throws Exception {
    TestDatabase database = vendor.create(home);
    database
        .execute(
            "CREATE VIEW t AS SELECT "
                + day.replace("at", "\"at\"")
                + " AS n FROM (SELECT TIMESTAMP WITH TIME ZONE '2021-01-01 01:00:00+00' AS \"at\")")
        .close();
    try (Asker asker = new Asker(home, database.settings())) {
      assertThat(asker.ask(ROWS)).isEqualTo("2021-01-01");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"jdbc:h2:./made", "jdbc:duckdb:made"})
  void aDatabaseIsMadeForFilesThatAreToBeLoaded(String url) throws Exception {
    for (String day : List.of("2021-03-14", "2021-03-15")) {
      Files.writeString(
          home.resolve("t.csv"), "n,price,at\n" + day + ",2.25,2021-03-14T02:30:00\n");
      try (Asker asker = new Asker(home, Map.of("url", url, "load", "t.csv"))) {
        assertThat(asker.ask("q(R.n, R.price, R.at) :- in(R, db:all(t))"))
            .isEqualTo(day + " 2.25 2021-03-14T02:30:00");
      }
    }
  }

  @Test
  void sqliteGetsNoComparisonThatItWouldRefuseOrMakeOtherwise() throws Exception {
    Vendor.SQLITE
        .create(home)
        .execute(
            "CREATE TABLE r (id INTEGER, v REAL)",
            "CREATE TABLE whole (id INTEGER, v INTEGER)",
            "INSERT INTO whole VALUES (1, 9007199254740992), (2, 9007199254740993)",
            "CREATE VIEW mixed AS SELECT * FROM r UNION ALL SELECT * FROM whole",
            "CREATE TABLE t (n TEXT COLLATE NOCASE)",
            "INSERT INTO t VALUES ('a'), ('b')",
            "PRAGMA writable_schema = on",
            "UPDATE sqlite_master SET sql = replace(sql, 'NOCASE', 'LOCALIZED')")
        .close();
    try (Asker asker = new Asker(home, Map.of("url", "jdbc:sqlite:base"))) {
      assertThat(asker.ask(ROWS + " & R.n = a")).isEqualTo("a");
      String lookup = "q(R.id) :- in(R, db:select(mixed, v, \"=\", 9007199254740992))";
      assertThat(asker.batch(List.of(lookup, "in(R, db:all(mixed))")).get(0))
          .isEqualTo(asker.ask(lookup));
    }
  }

  @Test
  void aUnionWithinAnotherValueIsNotReadWithoutItsTag() throws Exception {
    Vendor.DUCKDB
        .create(home)
        .execute(
            "CREATE TABLE t (n UNION(i INT, s VARCHAR)[])", "INSERT INTO t VALUES ([9]), (['9'])")
        .close();
    try (Asker asker = new Asker(home, Map.of("url", "jdbc:duckdb:base"))) {
      assertThat(asker.ask(ROWS)).contains("the column \"n\"", "without loss");
    }
  }

  @Test
  void textThatIsEqualButOrderedOtherwiseIsKeptApart() throws Exception {
    TestDatabase database = Vendor.H2.create(home);
    database
        .execute(
            "CREATE TABLE a (e ENUM('low', 'high'))",
            "CREATE TABLE b (e VARCHAR)",
            "CREATE TABLE t (n VARCHAR)",
            "INSERT INTO a VALUES 'low', 'high'",
            "INSERT INTO b VALUES 'low', 'high'",
            "INSERT INTO t VALUES 'a', 'b'")
        .close();
    try (Asker asker = new Asker(home, database.settings())) {
      assertThat(asker.batch(List.of("in(M, ag:max(db:all(a), e))", "in(M, ag:max(db:all(b), e))")))
          .containsExactly("high", "low");
      assertThat(asker.ask("q(T.n, M) :- in(T, db:all(t)) & in(M, ag:max(db:all(T.n), e))"))
          .isEqualTo("a high | b low");
      assertThat(asker.ask("in(T, db:all(t)) & in(R, db:all(T.n)) & R.e > low"))
          .contains("type_mismatch", "no order in common");
    }
  }

  @Test
  void manyLookupsWithoutAnIndexReadEmbeddedDerbyOnce() throws Exception {
    Files.write(
        home.resolve("t.csv"),
        IntStream.range(-1, 5000).mapToObj(n -> n < 0 ? "n" : "" + n).toList());
    try (Asker asker = new Asker(home, Map.of("load", "t.csv"))) {
      assertThat(
              asker
                  .batch(
                      IntStream.range(0, 200)
                          .mapToObj("q(R.n) :- in(R, db:select(t, n, \"=\", %d))"::formatted)
                          .toList())
                  .get(77))
          .isEqualTo("77");
      assertThat(asker.traffic())
          .hasFieldOrPropertyWithValue("callsMade", 1L)
          .hasFieldOrPropertyWithValue("rowsFetched", 5000L);
    }
  }
}
