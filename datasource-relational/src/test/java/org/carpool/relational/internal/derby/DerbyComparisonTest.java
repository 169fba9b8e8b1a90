package org.carpool.relational.internal.derby;

import static org.assertj.core.api.Assertions.assertThat;
import static org.carpool.relational.internal.ComparisonAudit.numbers;
import static org.carpool.relational.internal.ComparisonAudit.texts;

import java.net.URL;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.time.LocalDateTime;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.carpool.api.source.Read;
import org.carpool.relational.internal.ComparisonAudit;
import org.carpool.relational.internal.ComparisonAudit.Constant;
import org.carpool.relational.internal.Probe;
import org.carpool.relational.internal.statement.Sql;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DerbyComparisonTest {
  private static final String URL = "jdbc:derby:memory:comparisons;create=true";
  private static final List<Constant> NUMBERS =
      numbers(
          "-99999999999999999999 0 0.1 210 210.5 210.505 211 40000 3000000000 9223372036854775808");
  private static final List<Constant> WORDS =
      texts("a", "A", "a  ", "a\t", "", "\uFF21", "😀", "it's", "abc and longer than the column");

  @TempDir static Path home;
  private static int tables;

  @BeforeAll
  static void startDerby() throws Exception {
    DerbyEngine.start(Path.of("target"));
  }

  private static String createTable(Connection database, String type, String... values)
      throws SQLException {
    String table = "t" + ++tables;
    Sql.execute(database, "CREATE TABLE %s (id INTEGER, v %s)".formatted(table, type));
    for (int i = 0; i <= values.length; i++) {
      String value = i < values.length ? values[i] : "NULL";
      Sql.execute(database, "INSERT INTO %s VALUES (%d, %s)".formatted(table, i + 1, value));
    }
    return table;
  }

  private static void audit(String url, String type, List<Constant> constants, String... values)
      throws Exception {
    try (Connection database = DriverManager.getConnection(url)) {
      String table = createTable(database, type, values);
      try (Probe probe = new Probe(home, Map.of("url", url))) {
        new ComparisonAudit(probe, database, table).check("v", constants);
      }
    }
  }

  /** Audits a loaded table against one of the same rows, and returns which calls can ride. */
  private static String auditLoaded(
      String type, List<Constant> constants, UnaryOperator<String> literal, String... cells)
      throws Exception {
    try (Connection database = DriverManager.getConnection(URL)) {
      String table =
          createTable(database, type, Stream.of(cells).map(literal).toArray(String[]::new));
      StringBuilder csv = new StringBuilder("id,v\n");
      for (int i = 0; i < 150; i++) {
        csv.append(i + 1).append(i < cells.length ? ",\"" + cells[i] + "\"\n" : ",\n");
      }
      Files.writeString(home.resolve(table + ".csv"), csv);
      try (Probe probe = new Probe(home, Map.of("load", table + ".csv", "index", table + ".v"))) {
        new ComparisonAudit(probe, database, table).check("v", constants);
        Read select = probe.function("select");
        Object value = constants.get(0).value();
        return Stream.of("=", "<")
            .filter(
                op -> select.filter(probe.canonical("select", table, "v", op, value)).isPresent())
            .collect(Collectors.joining());
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"SMALLINT", "INTEGER", "DECIMAL(5,2)", "DOUBLE", "REAL"})
  void numbersMeetFractionsAndValuesOutOfRange(String type) throws Exception {
    audit(URL, type, NUMBERS, "0.1", "210", "210.5", "211", "-1");
  }

  @ParameterizedTest
  @ValueSource(strings = {"VARCHAR(5)", "CHAR(5)"})
  void textIsPaddedWithSpaces(String type) throws Exception {
    audit(URL, type, WORDS, "'a'", "'a '", "'A'", "'a\t'", "''", "'\uFF21'", "'😀'", "'abc a'");
  }

  @Test
  void aCaseBlindDatabaseAnswersByItsOwnCollation() throws Exception {
    String blind =
        "jdbc:derby:memory:blind;create=true;territory=en;collation=TERRITORY_BASED:PRIMARY";
    audit(blind, "VARCHAR(5)", texts("a", "B", "é"), "'a'", "'A'", "'b'", "'E'");
  }

  @Test
  void aDatabaseThatIsKnownOnlyByItsMetadataAnswersAsItWouldToLiterals() throws Exception {
    String h2 = "jdbc:h2:mem:comparisons";
    audit(h2, "INTEGER", NUMBERS, "210", "211", "0");
    audit(h2, "DECIMAL(5,2)", NUMBERS, "210.5", "211", "0.1");
    audit(h2, "REAL", NUMBERS, "210.5", "211", "0.1");
    audit(h2, "VARCHAR_IGNORECASE(5)", WORDS, "'a'", "'A'", "'b'");
    List<Constant> times = texts("2021-03-14 02:30:00", "2021-03-14 03:30:00");
    audit(h2, "TIMESTAMP", times, times.get(0).literal(), times.get(1).literal());
  }

  @Test
  void loadedNumbersAlwaysRide() throws Exception {
    assertThat(auditLoaded("BIGINT", NUMBERS, cell -> cell, "210", "211", "0", "3000000000"))
        .isEqualTo("=<");
    assertThat(auditLoaded("DECIMAL(6,2)", NUMBERS, cell -> cell, "210", "210.5", "0.1", "210.51"))
        .isEqualTo("=<");
  }

  @Test
  void loadedTextRidesAsFarAsItsValuesAllow() throws Exception {
    UnaryOperator<String> quoted = cell -> "'" + cell + "'";
    assertThat(auditLoaded("VARCHAR(5)", WORDS, quoted, "a", "a b", "abc a", "\uFF21"))
        .isEqualTo("=<");
    assertThat(auditLoaded("VARCHAR(5)", WORDS, quoted, "a", "a\tb", "😀", "\uFF21"))
        .isEqualTo("=");
    assertThat(auditLoaded("VARCHAR(5)", WORDS, quoted, "a", "a ", "A")).isEmpty();
  }

  @Test
  void loadedTimesSurviveDaylightSaving() throws Exception {
    String[] cells = {
      "2021-03-14 01:59:59", "2021-03-14 03:30:00", "2021-11-07 01:30:00.000000001"
    };
    List<Constant> times = texts(cells[1], "2021-03-14 03:00:00", "2021-11-07 01:30:00", cells[2]);
    assertThat(auditLoaded("TIMESTAMP", times, cell -> "'" + cell + "'", cells)).isEqualTo("=<");
  }

  /**
   * Derby reads a literal through the JVM's zone, so it is no judge of the hour that is skipped.
   */
  @Test
  void aLoadedTimeInTheHourThatTheZoneSkipsStaysAsItIs() throws Exception {
    Files.writeString(home.resolve("gap.csv"), "at\n2021-03-14T02:30:00\n2021-03-14T03:30:00\n");
    try (Probe probe = new Probe(home, Map.of("load", "gap.csv"))) {
      assertThat(probe.rows("select", "gap", "at", "=", "2021-03-14T02:30:00"))
          .map(row -> row.get("at"))
          .containsExactly(LocalDateTime.of(2021, 3, 14, 2, 30));
    }
  }

  @Test
  void loadedDatesAndBooleansRide() throws Exception {
    List<Constant> days = texts("2021-03-14", "2021-03-15", "1500-01-01");
    assertThat(auditLoaded("DATE", days, cell -> "'" + cell + "'", "2021-03-14", "1500-01-01"))
        .isEqualTo("=<");
    List<Constant> truths = List.of(new Constant(true, "true"), new Constant(false, "false"));
    assertThat(auditLoaded("BOOLEAN", truths, cell -> cell, "true", "false")).isEqualTo("=<");
  }
}
