package org.carpool.itests.docs;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.carpool.core.cceg.Flatten;
import org.carpool.core.syntax.InvariantParser;
import org.carpool.core.syntax.RequestParser;
import org.carpool.core.syntax.Script;
import org.carpool.itests.harness.Cli;
import org.carpool.itests.harness.Home;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Runs the manual's examples. A block fenced as {@code carpool} holds requests; one that an {@code
 * answers} block follows is run on the agent that {@code init} writes, and any other has to
 * compile. A block fenced as {@code invariants} has to parse.
 */
class ManualIT {
  private static final Pattern BLOCK = Pattern.compile("(?ms)^```(\\w*)\\n(.*?)^```$");
  private static final Pattern LINK = Pattern.compile("]\\((?!https?:)([^)#]*)(?:#([^)]*))?\\)");

  static List<Path> pages() throws IOException {
    try (Stream<Path> docs = Files.list(Path.of("../docs"))) {
      return Stream.concat(
              Stream.of(Path.of("../README.md")),
              docs.filter(file -> file.toString().endsWith(".md")).sorted())
          .toList();
    }
  }

  @ParameterizedTest
  @MethodSource("pages")
  void examplesDoWhatThePageSays(Path page, @TempDir Path folder) throws IOException {
    String requests = "";
    for (Matcher block = BLOCK.matcher(Files.readString(page)); block.find(); ) {
      String text = block.group(2);
      if (block.group(1).equals("carpool")) {
        requests = text;
        assertThat(Script.split(text))
            .isNotEmpty()
            .allSatisfy(request -> Flatten.compile(RequestParser.parse(request.text())));
      } else if (block.group(1).equals("invariants")) {
        assertThat(InvariantParser.parse(text, page.toString())).isNotEmpty();
      } else if (block.group(1).equals("answers")) {
        Home home = new Home(Files.createTempDirectory(folder, "agent"));
        assertThat(Cli.carpool("init", home).run().status()).isZero();
        assertThat(unordered(home.run(requests).out())).isEqualTo(unordered(text));
      }
    }
  }

  private static List<List<Object>> unordered(String answers) {
    List<List<Object>> parsed = new ArrayList<>();
    for (String line : answers.lines().toList()) {
      JsonObject answer = JsonParser.parseString(line).getAsJsonObject();
      JsonElement rows = answer.remove("rows");
      parsed.add(
          List.of(answer, rows == null ? Set.of() : Set.copyOf(rows.getAsJsonArray().asList())));
    }
    return parsed;
  }

  @ParameterizedTest
  @MethodSource("pages")
  void linksLeadSomewhere(Path page) throws IOException {
    for (Matcher link = LINK.matcher(BLOCK.matcher(Files.readString(page)).replaceAll(""));
        link.find(); ) {
      Path target = link.group(1).isEmpty() ? page : page.resolveSibling(link.group(1));
      assertThat(target).exists();
      if (link.group(2) != null) {
        assertThat(Files.readAllLines(target))
            .filteredOn(line -> line.startsWith("#"))
            .map(
                heading ->
                    heading
                        .toLowerCase(Locale.ROOT)
                        .replaceAll("[^\\w -]", "")
                        .strip()
                        .replace(' ', '-'))
            .contains(link.group(2));
      }
    }
  }
}
