package org.carpool.relational.internal.postgres;

import static org.assertj.core.api.Assertions.assertThat;
import static org.carpool.relational.internal.ComparisonAudit.numbers;
import static org.carpool.relational.internal.ComparisonAudit.texts;

import java.nio.file.Path;
import java.sql.Connection;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.carpool.relational.fixture.PostgresCluster;
import org.carpool.relational.internal.ComparisonAudit;
import org.carpool.relational.internal.ComparisonAudit.Constant;
import org.carpool.relational.internal.Probe;
import org.carpool.relational.internal.statement.Sql;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIf;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@EnabledIf(
    value = "org.carpool.relational.fixture.PostgresCluster#isAvailable",
    disabledReason = PostgresCluster.MISSING)
class PostgresComparisonTest {
  private static final String WORDS =
      "'a', 'A', 'a ', 'B', 'b', 'é', 'e\u0301', '', 'a\t', '\uFF21', '😀', 'it''s \"\\,{}', 'NULL'";
  private static final List<Constant> WORD_CONSTANTS =
      texts(
          "a",
          "A",
          "a ",
          "a    ",
          "B",
          "é",
          "",
          "\uFF21",
          "😀",
          "it's \"\\,{}",
          "NULL",
          "longer than any");
  private static final List<Constant> NUMBERS =
      numbers(
          "-1e30 -1 0 0.1 0.10000000149011612 210 210.0 210.5 211 16777217 40000 3000000000"
              + " 9007199254740993 9223372036854775807 9223372036854775808 0.1000000000000000000001");

  @TempDir static Path home;
  private static PostgresCluster cluster;
  private static String url;
  private static Connection database;
  private static int tables;

  @BeforeAll
  static void createDatabase() throws Exception {
    cluster = PostgresCluster.shared();
    url = cluster.newDatabase();
    cluster.execute(
        url,
        "CREATE EXTENSION citext",
        "CREATE COLLATION blind (provider = icu, locale = 'und-u-ks-level2', deterministic = false)",
        "CREATE TYPE mood AS ENUM ('sad', 'fine', 'glad')",
        "CREATE DOMAIN code AS varchar(20) COLLATE \"en-x-icu\"");
    database = cluster.connect(url);
    Sql.execute(database, "SET TIME ZONE 'UTC'");
  }

  @AfterAll
  static void disconnect() throws Exception {
    database.close();
  }

  /** Audits a column of the type, with and without an index, and returns which calls can ride. */
  private static String audit(String type, String values, List<Constant> constants)
      throws Exception {
    String table = "t" + ++tables;
    String cast = type.replaceFirst(" (COLLATE|CHECK).*", "");
    cluster.execute(
        url,
        "CREATE TABLE %s (id serial, v %s)".formatted(table, type),
        "INSERT INTO %s (v) SELECT unnest(ARRAY[%s, NULL]::%s[])".formatted(table, values, cast),
        "CREATE TABLE %1$s_big (LIKE %1$s INCLUDING ALL)".formatted(table),
        "INSERT INTO %1$s_big TABLE %1$s".formatted(table),
        "INSERT INTO %s_big SELECT generate_series(100, 250)".formatted(table),
        "CREATE INDEX ON %s_big (v)".formatted(table),
        "ANALYZE %s_big".formatted(table));
    try (Probe probe = new Probe(home, cluster.settings(url))) {
      new ComparisonAudit(probe, database, table).check("v", constants);
      new ComparisonAudit(probe, database, table + "_big").check("v", constants);
      Object value = constants.get(1).value();
      return Stream.of("=", "<")
          .filter(
              symbol ->
                  probe
                      .function("select")
                      .filter(probe.canonical("select", table, "v", symbol, value))
                      .isPresent())
          .collect(Collectors.joining());
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"int2", "int4", "int8", "numeric(8,2)"})
  void exactNumbersMeetFractionsAndValuesOutOfRange(String type) throws Exception {
    assertThat(audit(type, "-1, 0, 210, 211, 210, 32767", NUMBERS)).isEqualTo("=<");
  }

  @Test
  void theLargestIntegersStayApart() throws Exception {
    String values = "9007199254740992, 9007199254740993, 9223372036854775807, 0";
    assertThat(audit("int8", values, NUMBERS)).isEqualTo("=<");
  }

  @ParameterizedTest
  @CsvSource({"numeric, =<", "float8, =<", "float4, ''"})
  void nanIsAboveEveryNumberAndARealIsNotItsDecimal(String type, String riding) throws Exception {
    List<Constant> constants = new ArrayList<>(NUMBERS);
    constants.add(new Constant(Double.NaN, "'NaN'"));
    constants.add(new Constant(Double.POSITIVE_INFINITY, "'Infinity'"));
    constants.add(new Constant("-Infinity", "'-Infinity'"));
    String values =
        "'0.1', '-0', 'NaN', 'Infinity', '-Infinity', '210.5', '16777217', '9007199254740993'";
    assertThat(audit(type, values, constants)).isEqualTo(riding);
  }

  @Test
  void aConstraintAgainstNanGivesFiltersThatTheEngineCanIndex() throws Exception {
    cluster.execute(
        url,
        "CREATE TABLE prices (a numeric(6,2) CHECK (a <> 'NaN'), \"B\" float8 CHECK (\"B\" <> 'NaN'),"
            + " c numeric)");
    try (Probe probe = new Probe(home, cluster.settings(url))) {
      assertThat(Stream.of("a", "b", "c"))
          .map(column -> probe.canonical("select", "prices", column, ">", 1))
          .map(call -> probe.function("select").filter(call).orElseThrow().predicate().isPresent())
          .containsExactly(false, false, true);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "text, =<",
    "varchar(20), =<",
    "text COLLATE \"en-x-icu\", =",
    "code, =",
    "text COLLATE blind, ''",
    "citext, ''",
    "char(12), ''"
  })
  void textRidesOnlyAsFarAsItsCollationIsTheEngines(String type, String riding) throws Exception {
    assertThat(audit(type, WORDS, WORD_CONSTANTS)).isEqualTo(riding);
  }

  @ParameterizedTest
  @ValueSource(strings = {"timestamp", "timestamptz", "timestamp(0)"})
  void timestampsSurviveDaylightSavingAndAreRoundedLikeLiterals(String type) throws Exception {
    String values =
        "'2021-03-14 02:30', '2021-03-14 03:30', '2021-11-07 01:30', '2021-11-07 06:30',"
            + " '2021-11-07 01:30:00.000001', '1582-10-10', '0044-03-15 BC', 'infinity', '-infinity',"
            + " '2021-11-07'";
    List<Constant> constants =
        new ArrayList<>(
            texts(
                "2021-03-14T02:30:00",
                "2021-03-14 03:30",
                "2021-11-07T01:30:00",
                "2021-11-07",
                "2021-11-07T01:30:00.0000004",
                "2021-11-07T01:30:00.0000006",
                "1582-10-10"));
    constants.add(new Constant("2021-11-07T01:30:00-05:00", "'2021-11-07 06:30'"));
    constants.add(new Constant("11/15/99", "'1999-11-15'"));
    constants.add(new Constant(LocalDate.of(-43, 3, 15), "'0044-03-15 BC'"));
    constants.add(new Constant(LocalDateTime.MAX, "'infinity'"));
    assertThat(audit(type, values, constants)).isEqualTo("=<");
  }

  @Test
  void aDateIsItsMidnight() throws Exception {
    List<Constant> constants = new ArrayList<>(texts("2021-03-14", "2021-03-15", "1582-10-10"));
    constants.add(new Constant("2021-03-14T02:30:00", "TIMESTAMP '2021-03-14 02:30'"));
    constants.add(new Constant(LocalDate.MIN, "'-infinity'"));
    String values = "'2021-03-14', '2021-03-15', '1582-10-10', 'infinity', '-infinity'";
    assertThat(audit("date", values, constants)).isEqualTo("=<");
  }

  @Test
  void booleansAreOrdered() throws Exception {
    List<Constant> constants = List.of(new Constant(true, "true"), new Constant("FALSE", "false"));
    assertThat(audit("bool", "true, false, true", constants)).isEqualTo("=<");
  }

  @Test
  void ofTheTypesThatAreReadAsTextOnlyUuidsAndBytesRide() throws Exception {
    String uuid = "a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11";
    assertThat(audit("mood", "'sad', 'glad', 'fine'", texts("fine", "glad", "sad"))).isEmpty();
    assertThat(
            audit(
                "uuid",
                "'" + uuid + "', gen_random_uuid()",
                texts(uuid, uuid.toUpperCase(Locale.ROOT))))
        .isEqualTo("=<");
    assertThat(audit("time", "'9:00', '10:00'", texts("9:00", "10:00:00"))).isEmpty();
    assertThat(audit("interval", "'1 day', '24 hours'", texts("1 day", "2 hours"))).isEmpty();
    assertThat(audit("inet", "'10.0.0.9', '10.0.0.10'", texts("10.0.0.9", "10.0.0.10"))).isEmpty();
    assertThat(audit("bytea", "'a', 'b'", texts("a", "\\x62"))).isEqualTo("=<");
    assertThat(audit("jsonb", "'1', '{\"a\": 1}'", texts("1.0", "{\"a\":1}"))).isEmpty();
  }
}
