package org.carpool.itests.databases;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import com.google.gson.JsonPrimitive;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.carpool.api.Type;
import org.carpool.api.Values;
import org.carpool.itests.harness.Cli;
import org.carpool.itests.harness.Home;
import org.carpool.relational.fixture.TestDatabase;

/** An agent on a database, in a zone and a locale that suit no database. */
record DatabaseAgent(Home home) {
  private static final String FAR_AWAY =
      "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC -Duser.timezone=Pacific/Chatham -Duser.language=th -Duser.country=TH";

  /** Makes the agent, whose source is called db. The test's own connection is closed. */
  static DatabaseAgent on(TestDatabase database, Path folder) throws Exception {
    database.close();
    String settings =
        database.settings().entrySet().stream()
            .map(Object::toString)
            .collect(Collectors.joining("\n"));
    Home home = new Home(folder.resolve("agent")).write("etc/carpool.relational-db.cfg", settings);
    for (Path jar : database.vendor.jar().stream().toList()) {
      home.write("deploy/" + jar.getFileName(), Files.readAllBytes(jar));
    }
    return new DatabaseAgent(home);
  }

  /** The answers to requests that make one batch. */
  List<JsonObject> run(List<String> requests, String strategy, String... javaOptions) {
    Cli.Result result =
        Cli.carpool(
                "run",
                home,
                "-",
                "--format",
                "json",
                "--strategy",
                strategy,
                "--stats",
                home.path().resolve("stats.json"))
            .environment("JAVA_OPTS", FAR_AWAY + " " + String.join(" ", javaOptions))
            .input(String.join(";\n", requests))
            .run();
    assertThat(result.answers()).as(result.err()).hasSize(requests.size());
    return result.answers();
  }

  /** One of the source's counts for the latest run. */
  long count(String name) {
    return JsonParser.parseString(home.read("stats.json"))
        .getAsJsonObject()
        .getAsJsonObject("sources")
        .getAsJsonObject("db")
        .get(name)
        .getAsLong();
  }

  /** The sorted rows, with each number in one spelling; or the error's code. */
  static String shown(JsonObject answer) {
    if (answer.has("error")) {
      return answer.getAsJsonObject("error").get("code").getAsString();
    }
    return shown(
        answer.getAsJsonArray("rows").asList().stream()
            .map(row -> row.getAsJsonArray().asList().stream().map(DatabaseAgent::value).toList()));
  }

  static String shown(Stream<? extends List<?>> rows) {
    return rows.map(
            row ->
                row.stream()
                    .map(
                        value ->
                            Values.print(
                                value instanceof Number ? Type.DECIMAL.convert(value) : value))
                    .collect(Collectors.joining(" ")))
        .sorted()
        .toList()
        .toString();
  }

  static Object value(JsonElement json) {
    if (json.isJsonNull()) {
      return null;
    }
    JsonPrimitive value = json.getAsJsonPrimitive();
    return value.isNumber()
        ? new BigDecimal(value.getAsString())
        : value.isBoolean() ? (Object) value.getAsBoolean() : value.getAsString();
  }
}
