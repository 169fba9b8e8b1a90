package org.carpool.relational.internal.derby;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Instant;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.carpool.api.CarpoolException;
import org.carpool.api.Type;
import org.carpool.api.Values;
import org.carpool.api.source.SourceConfig;
import org.carpool.relational.internal.Probe;
import org.carpool.relational.internal.RelationalKind;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LoadingTest {
  private static final Map<String, String> SETTINGS = Map.of("load", "tables", "index", "Parts.ID");

  @TempDir Path home;

  @BeforeEach
  void writeParts() throws IOException {
    write("parts", "id,price\n1,2.50\n2,3\n");
  }

  private void write(String table, String text) throws IOException {
    Files.createDirectories(home.resolve("tables"));
    Files.writeString(home.resolve("tables/" + table + ".csv"), text);
  }

  private long derbyTables() throws SQLException {
    DerbyDatabase database = DerbyDatabase.hold(home.resolve("data/sources/rel/derby"));
    try (Connection connection = database.connect();
        Statement statement = connection.createStatement();
        ResultSet rows =
            statement.executeQuery("SELECT COUNT(*) FROM sys.systables WHERE tabletype = 'T'")) {
      rows.next();
      return rows.getLong(1);
    } finally {
      database.close();
    }
  }

  @Test
  void valuesComeBackAsTheFileHasThem() throws Exception {
    String essay = "x".repeat(40_000);
    String header = "a \"header\"; DROP TABLE loads --" + "!".repeat(200);
    write(
        "odd name",
        "zip,\"%s\",price,huge,at,essay\n".formatted(header.replace("\"", "\"\""))
            + "00501,0E8,100,1e40,2021-03-14T02:30:00+02:00,%s\n".formatted(essay)
            + "10001,NA,2.50,0.5,,\n,,,,,short\n");
    try (Probe probe = new Probe(home, SETTINGS)) {
      assertThat(probe.column("odd name", "zip")).containsExactly("00501", "10001", null);
      assertThat(probe.column("odd name", header)).containsExactly("0E8", "NA", null);
      assertThat(probe.column("odd name", "price"))
          .map(Values::text)
          .containsExactly("100", "2.5", "null");
      assertThat(probe.column("odd name", "huge")).containsExactly(1e40, 0.5, null);
      assertThat(probe.column("odd name", "at"))
          .containsExactly(Instant.parse("2021-03-14T00:30:00Z"), null, null);
      assertThat(probe.column("odd name", "essay")).containsExactly(essay, null, "short");
      assertThat(probe.rows("select", "ODD NAME", "ZIP", "=", "x' OR ''='")).isEmpty();
      assertThat(probe.rows("select", "odd name", "zip", "=", essay)).isEmpty();
      assertThat(probe.rows("select", "odd name", "zip", "<", essay)).hasSize(2);
      assertThatThrownBy(() -> probe.rows("select", "odd name", "zip", "=", 501))
          .hasMessage("column \"zip\": expected text, not 501");
      assertThatThrownBy(() -> probe.rows("select", "parts", "prise", "=", 1))
          .hasMessage("no column \"prise\". Did you mean \"price\"?");
    }
  }

  @Test
  void aFileIsLoadedAgainOnlyWhenItOrItsSettingsChange() throws Exception {
    new Probe(home, SETTINGS).close();
    write("parts", "id,price\n1,2.50\n2,3\n");
    try (Probe same = new Probe(home, SETTINGS)) {
      assertThat(same.progress).isEmpty();
      assertThat(same.rows("all", "parts")).hasSize(2);
    }
    write("parts", "id,price\n1,2.50\n7,3\n");
    try (Probe changed = new Probe(home, SETTINGS)) {
      assertThat(changed.column("parts", "id")).containsExactly(1L, 7L);
    }
    try (Probe unindexed = new Probe(home, Map.of("load", "tables"))) {
      assertThat(unindexed.progress).contains("loaded parts: 2 rows");
    }
    assertThat(derbyTables()).as("the list of loads, and one table").isEqualTo(2);
  }

  @Test
  void filesThatChangeWhileServingAreNoticedAndNoReadFails() throws Throwable {
    write("gone", "id\n1\n");
    try (Probe probe = new Probe(home, SETTINGS)) {
      AtomicBoolean done = new AtomicBoolean();
      CompletableFuture<Set<Integer>> sizes =
          CompletableFuture.supplyAsync(() -> sizesUntil(done, probe));
      Path longer = Files.writeString(home.resolve("longer"), "id,price\n1,2.505\n2,3\n3,4\n");
      Files.move(longer, home.resolve("tables/parts.csv"), StandardCopyOption.ATOMIC_MOVE);
      write("fresh", "id\n9\n");
      Files.delete(home.resolve("tables/gone.csv"));
      assertThat(probe.rows("all", "parts")).hasSize(3);
      assertThat(probe.column("fresh", "id")).containsExactly(9L);
      Probe.eventually(
          () ->
              assertThatThrownBy(() -> probe.rows("all", "gone"))
                  .hasMessageStartingWith("no table"));

      write("parts", "id,price\n1,\"2\n");
      Probe.eventually(
          () -> assertThat(probe.progress).anyMatch(line -> line.startsWith("keeping")));
      write("bad", "id,price\n1,\"2\n");
      Probe.eventually(
          () ->
              assertThatThrownBy(() -> probe.rows("all", "BAD"))
                  .hasMessageContainingAll("could not be loaded", "bad.csv"));
      done.set(true);
      assertThat(sizes.get()).isSubsetOf(2, 3).contains(3);
      assertThat(probe.source.warning().orElseThrow()).contains("parts.csv", "bad.csv");
      Probe.eventually(() -> assertThat(derbyTables()).isEqualTo(3));
    }
  }

  private static Set<Integer> sizesUntil(AtomicBoolean done, Probe probe) {
    Set<Integer> sizes = new LinkedHashSet<>();
    try {
      while (!done.get()) {
        sizes.add(probe.rows("rngselect", "parts", "id", 0, 10).size());
      }
    } catch (Exception e) {
      throw new AssertionError(e);
    }
    return sizes;
  }

  @Test
  void aReplacingSourceSharesTheDatabaseAndItsFailureChangesNoTable() throws Exception {
    Probe replacing;
    try (Probe serving = new Probe(home, SETTINGS)) {
      Files.createDirectories(home.resolve("other"));
      Files.writeString(home.resolve("other/parts.csv"), "id\n5\n");
      Files.writeString(home.resolve("other/wide.csv"), "text\n" + "x".repeat(30_000) + "\n");
      assertThatThrownBy(() -> new Probe(home, Map.of("load", "other", "index", "wide.text")))
          .hasMessageContaining("loading parts, wide");
      try (Probe again = new Probe(home, SETTINGS)) {
        assertThat(again.progress).isEmpty();
      }
      replacing = new Probe(home, Map.of("load", "other"));
      assertThat(serving.column("parts", "id")).containsExactly(1L, 2L);
    }
    try (replacing) {
      assertThat(replacing.column("parts", "id")).containsExactly(5L);
    }
  }

  @Test
  void aLoadThatIsKilledLeavesTheEarlierTableWhole() throws Exception {
    new Probe(home, SETTINGS).close();
    write("parts", "id,price\n" + "1,1\n".repeat(60_000));
    String java = ProcessHandle.current().info().command().orElseThrow();
    Process loading =
        new ProcessBuilder(
                java,
                "-XX:TieredStopAtLevel=1",
                "-cp",
                System.getProperty("java.class.path"),
                HaltedLoad.class.getName(),
                home.toString())
            .inheritIO()
            .start();
    assertThat(loading.waitFor()).isEqualTo(HaltedLoad.STATUS);
    try (Probe withoutFiles = new Probe(home, Map.of())) {
      assertThat(withoutFiles.column("parts", "id")).containsExactly(1L, 2L);
    }
  }

  /** Halts its JVM once Derby has begun to write the new table. */
  static final class HaltedLoad {
    static final int STATUS = 9;

    public static void main(String[] arguments) throws Exception {
      Consumer<String> halt =
          line -> {
            if (line.startsWith("loading parts: ")) {
              Runtime.getRuntime().halt(STATUS);
            }
          };
      new RelationalKind().open(new SourceConfig("rel", Path.of(arguments[0]), SETTINGS, halt));
    }
  }

  @Test
  void aColumnWithoutValuesComparesWithAnythingAndHasNoRows() throws Exception {
    write("parts", "id,price\n1,\n");
    try (Probe probe = new Probe(home, SETTINGS)) {
      assertThat(probe.rows("select", "parts", "price", ">=", 120)).isEmpty();
      assertThat(probe.rows("select", "parts", "price", "!=", "x")).isEmpty();
      assertThat(probe.rows("all", "parts").get(0).schema().type(1)).isEqualTo(Type.ANY);
    }
  }

  @Test
  void aDatabaseWhoseCreationWasKilledIsMadeAgain() throws Exception {
    Files.createDirectories(home.resolve("data/sources/rel/derby/seg0"));
    try (Probe probe = new Probe(home, SETTINGS)) {
      assertThat(probe.rows("all", "parts")).hasSize(2);
    }
  }

  @Test
  void badSettingsAreNamed() {
    Map.of(
            Map.of("load", "tabels"), "there is no file or folder",
            Map.of("load", "tables", "index", "part.id"),
                "no table \"part\". Did you mean \"parts\"?",
            Map.of("load", "tables", "index", "parts.di"), "has no column \"di\"",
            Map.of("load", "tables", "index", "id"), "write \"id\" as table.column",
            Map.of("user", "me"), "need the key \"url\"",
            Map.of("url", "postgres://localhost"), "takes a JDBC URL")
        .forEach(
            (settings, message) ->
                assertThatThrownBy(() -> new Probe(home, settings))
                    .isInstanceOf(CarpoolException.class)
                    .hasMessageContaining(message));
  }

  @Test
  void anotherDatabaseTakesFilesToo() throws Exception {
    Map<String, String> settings = new HashMap<>(SETTINGS);
    settings.put("url", "jdbc:h2:" + home.resolve("h2"));
    new Probe(home, settings).close();
    write("parts", "id,price\n4,\n");
    try (Probe probe = new Probe(home, settings)) {
      assertThat(probe.column("parts", "id")).containsExactly(4L);
    }
    try (Probe same = new Probe(home, settings)) {
      assertThat(same.progress).isEmpty();
    }
  }
}
