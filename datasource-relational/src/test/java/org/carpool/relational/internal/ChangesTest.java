package org.carpool.relational.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.carpool.relational.fixture.TestDatabase;
import org.carpool.relational.fixture.Vendor;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** The very next request after a change gets the answer that a new agent would give. */
class ChangesTest {
  private static final String LOOKUP = "q(R.a) :- in(R, db:select(t, id, \"=\", 1))";

  @TempDir Path home;
  private TestDatabase database;
  private Asker asker;

  /** Asks often enough for each connection to have its statements prepared. */
  private void open(Vendor vendor, String... more) throws Exception {
    database = vendor.create(home);
    database
        .execute(
            "CREATE TABLE t (id INTEGER, a INTEGER, note VARCHAR(9))",
            "INSERT INTO t VALUES (1, 10, 'x'), (2, 20, 'X')")
        .execute(more);
    asker = new Asker(home, database.settings());
    for (int i = 0; i < 10; i++) {
      assertThat(asker.ask(LOOKUP)).isEqualTo("10");
      assertThat(asker.ask("in(R, db:all(t))")).contains("20");
    }
  }

  @AfterEach
  void close() throws Exception {
    if (asker != null) {
      asker.close();
      database.close();
    }
  }

  @ParameterizedTest
  @EnumSource
  void droppingAColumnThatNobodyNamesFailsNobody(Vendor vendor) throws Exception {
    open(vendor);
    database.execute("ALTER TABLE t DROP COLUMN note");
    List<String> requests =
        new ArrayList<>(
            List.of("in(R, db:select(t, id, \"=\", 2))", "q(R.note) :- in(R, db:all(t))"));
    IntStream.range(0, 200)
        .forEach(i -> requests.add("q(R.a) :- in(R, db:select(t, id, \">=\", " + (2 - i) + "))"));

    List<String> answers = asker.batch(requests);

    assertThat(answers.get(0)).isEqualToIgnoringCase("{id: 2, a: 20}");
    assertThat(answers.get(1)).startsWith("unknown_field");
    assertThat(answers.get(2)).isEqualTo("20");
    assertThat(answers.subList(3, answers.size())).containsOnly("10 | 20");
  }

  @ParameterizedTest
  @EnumSource
  void whatIsNewIsThereAtOnceHoweverOftenItWasMissed(Vendor vendor) throws Exception {
    open(vendor);
    for (int i = 0; i < 5; i++) {
      assertThat(asker.ask("in(R, db:all(u))")).contains("no table");
    }
    database.execute("CREATE TABLE u (n INTEGER)", "INSERT INTO u VALUES (7)");
    assertThat(asker.ask("q(R.n) :- in(R, db:all(u))")).isEqualTo("7");
    database.execute("ALTER TABLE t ADD COLUMN b INTEGER DEFAULT 3");
    assertThat(asker.ask("q(R.b) :- in(R, db:all(t))")).isEqualTo("3");
    database.execute("ALTER TABLE t ADD COLUMN c INTEGER DEFAULT 4");
    assertThat(asker.ask("in(R, db:all(t))")).containsIgnoringCase("c: 4");
    database.execute("DROP TABLE t");
    assertThat(asker.ask(LOOKUP)).contains("no table \"t\"");
  }

  @ParameterizedTest
  @EnumSource
  void aColumnIsReadAndComparedByItsNewType(Vendor vendor) throws Exception {
    open(vendor);
    replace("DECIMAL(9,1)", "10.5");
    assertThat(asker.ask("q(R.id) :- in(R, db:select(t, a, \"=\", 10.5))"))
        .as("no integer could pass")
        .isEqualTo("1");
    replace("VARCHAR(9)", "'007'");
    assertThat(asker.ask(LOOKUP)).isEqualTo("007");
    replace("INTEGER", "7");
    assertThat(asker.ask("q(R.id) :- in(R, db:all(t)) & R.a > 6"))
        .as("text could not be compared")
        .isEqualTo("1");
  }

  private void replace(String type, String value) throws SQLException {
    database.execute(
        "DROP TABLE t",
        "CREATE TABLE t (id INTEGER, a " + type + ", note VARCHAR(9))",
        "INSERT INTO t VALUES (1, " + value + ", 'x')");
  }

  @ParameterizedTest
  @CsvSource({
    "POSTGRES, text COLLATE blind",
    "PGBOUNCER, text COLLATE blind",
    "SQLITE, text COLLATE NOCASE",
    "DUCKDB, varchar COLLATE NOCASE",
    "H2, varchar_ignorecase(9)"
  })
  void aNewCollationEndsRiding(Vendor vendor, String blind) throws Exception {
    open(vendor);
    List<String> requests =
        List.of("q(R.id) :- in(R, db:all(t))", "q(R.id) :- in(R, db:select(t, note, \"=\", x))");
    assertThat(asker.batch(requests)).containsExactly("1 | 2", "1");
    if (vendor.isPostgres()) {
      database.execute(
          "CREATE COLLATION blind (provider = icu, locale = 'und-u-ks-level2', deterministic = false)",
          "ALTER TABLE t ALTER note TYPE " + blind);
    } else {
      database.execute(
          "DROP TABLE t",
          "CREATE TABLE t (id INTEGER, a INTEGER, note " + blind + ")",
          "INSERT INTO t VALUES (1, 10, 'x'), (2, 20, 'X')");
    }
    assertThat(asker.batch(requests)).containsExactly("1 | 2", "1 | 2");
  }

  @ParameterizedTest
  @EnumSource(
      names = {"SQLITE", "DUCKDB"},
      mode = EnumSource.Mode.EXCLUDE)
  void aNewTableTakesItsNameFromOneInAnotherLetterCase(Vendor vendor) throws Exception {
    String earlier = vendor.quote("Report");
    open(
        vendor,
        "CREATE TABLE " + earlier + " (n INTEGER)",
        "INSERT INTO " + earlier + " VALUES (1)");
    for (int i = 0; i < 10; i++) {
      assertThat(asker.ask("q(R.n) :- in(R, db:all(report))")).isEqualTo("1");
    }
    database.execute(
        "CREATE TABLE " + vendor.quote("report") + " (n INTEGER)",
        "INSERT INTO " + vendor.quote("report") + " VALUES (2)");

    assertThat(
            asker.batch(
                List.of("q(R.n) :- in(R, db:all(report))", "q(R.n) :- in(R, db:all(\"Report\"))")))
        .containsExactly("2", "1");
  }

  @ParameterizedTest
  @EnumSource
  void aTableCanBeNamedWithItsSchema(Vendor vendor) throws Exception {
    open(vendor);
    String schema =
        vendor.isMariaDb()
            ? database.connection().getCatalog()
            : vendor == Vendor.SQLITE ? "main" : database.connection().getSchema();
    assertThat(asker.ask("q(R.a) :- in(R, db:all(\"" + schema + ".t\"))")).isEqualTo("10 | 20");
  }

  @ParameterizedTest
  @EnumSource(names = {"POSTGRES", "PGBOUNCER"})
  void theSearchPathLabelsAndConstraintsAreCurrent(Vendor vendor) throws Exception {
    open(
        vendor,
        "CREATE SCHEMA carpool",
        "CREATE TYPE public.size AS ENUM ('small', 'large')",
        "CREATE TABLE public.shirts (size size, price numeric CONSTRAINT sane CHECK (price <> 'NaN'))",
        "INSERT INTO shirts VALUES ('small', 1), ('large', 2)");
    List<String> requests =
        List.of(
            "in(M, ag:max(db:all(shirts), size))",
            "q(R.price) :- in(R, db:select(shirts, price, \">\", 1))");
    assertThat(asker.batch(requests)).containsExactly("large", "2");
    database.execute("ALTER TYPE size ADD VALUE 'huge'", "INSERT INTO shirts VALUES ('huge', 0)");
    assertThat(asker.batch(requests)).containsExactly("huge", "2");
    database.execute(
        "ALTER TABLE shirts DROP CONSTRAINT sane", "INSERT INTO shirts VALUES ('small', 'NaN')");
    assertThat(asker.batch(requests)).containsExactly("huge", "2 | NaN");

    database.execute("CREATE TABLE carpool.t AS SELECT 1 AS id, 99 AS a");
    assertThat(asker.ask(LOOKUP)).isEqualTo("99");
    assertThat(asker.ask(LOOKUP.replace("(t,", "(\"public.t\","))).isEqualTo("10");
  }

  @ParameterizedTest
  @EnumSource(names = {"POSTGRES", "PGBOUNCER", "MARIADB", "SQLITE"})
  void noRequestFailsWhileColumnsComeAndGo(Vendor vendor) throws Exception {
    open(vendor);
    CompletableFuture<Void> changing =
        CompletableFuture.runAsync(
            () -> {
              for (int i = 0; i < 15; i++) {
                String change =
                    i % 2 == 0
                        ? "ALTER TABLE t ADD COLUMN b INTEGER"
                        : "ALTER TABLE t DROP COLUMN b";
                assertThatCode(() -> database.execute(change)).doesNotThrowAnyException();
                LockSupport.parkNanos(60_000_000);
              }
            });
    while (!changing.isDone()) {
      assertThat(
              asker.batch(
                  List.of(
                      LOOKUP,
                      "in(N, ag:count(db:all(t)))",
                      "q(R.id) :- in(R, db:select(t, a, \">\", 10))")))
          .containsExactly("10", "2", "2");
    }
    changing.join();
  }
}
