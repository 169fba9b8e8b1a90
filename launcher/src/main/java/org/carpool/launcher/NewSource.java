package org.carpool.launcher;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.lang.model.SourceVersion;
import org.carpool.api.CarpoolException;
import org.carpool.api.Values;
import org.carpool.console.command.Commands;
import picocli.CommandLine;

@CommandLine.Command(
    name = "new-source",
    description = "Writes a Maven project for a new source bundle.")
final class NewSource implements Callable<Integer> {
  /** What the templates call the kind, so that they are Java as they stand. */
  private static final Pattern PLACEHOLDER =
      Pattern.compile("example[./]scaffold|scaffold|Scaffold|CARPOOL_VERSION");

  private static final String LIBRARIES = "libraries.xml";
  private static final String END_OF_LIBRARIES = "  </dependencies>";

  @CommandLine.Parameters(
      index = "0",
      paramLabel = "KIND",
      description = "The kind's name, as in etc/carpool.KIND-NAME.cfg.")
  String kind = "";

  @CommandLine.Parameters(
      index = "1",
      paramLabel = "DIR",
      description = "The new project's folder.")
  String folder = "";

  @CommandLine.Option(
      names = "--example",
      description = "Write the guide's source over a web API, not the small one.")
  boolean example;

  @Override
  public Integer call() throws IOException {
    if (!kind.matches("[a-z][a-z0-9_]{0,63}")) {
      throw CarpoolException.badArgument(
          "a kind's name has up to 64 lower-case letters, digits and underscores, and starts with a letter: "
              + Values.print(kind)
              + " will not do.");
    }
    Path project = Path.of(folder);
    Map<String, String> texts = new TreeMap<>();
    for (String template : List.of("common", example ? "web-api" : "numbers")) {
      Path from = Distribution.resolve("templates/" + template);
      for (Path file : files(from)) {
        texts.put(fill(from.relativize(file).toString()), fill(Files.readString(file)));
      }
    }
    String libraries = Objects.requireNonNullElse(texts.remove(LIBRARIES), "");
    texts.computeIfPresent(
        "pom.xml", (name, pom) -> pom.replace(END_OF_LIBRARIES, libraries + END_OF_LIBRARIES));
    // Under its real name, it would be left out of the distribution.
    texts.put(".gitignore", texts.remove("gitignore"));

    Map<Path, byte[]> files = new TreeMap<>();
    texts.forEach(
        (name, text) -> files.put(project.resolve(name), text.getBytes(StandardCharsets.UTF_8)));
    Path repository = Distribution.resolve("repository");
    for (Path file : files(repository)) {
      files.put(
          project.resolve("repository").resolve(repository.relativize(file)),
          Files.readAllBytes(file));
    }
    NewFolder.write(project, files);
    Carpool.TERMINAL.print(
        "Wrote the %s source in %s. Build it there with mvn verify; its README.md says how to deploy it."
            .formatted(kind, project));
    return Commands.OK;
  }

  private static List<Path> files(Path folder) throws IOException {
    try (Stream<Path> files = Files.walk(folder)) {
      return files.filter(Files::isRegularFile).toList();
    }
  }

  private String fill(String template) {
    return PLACEHOLDER.matcher(template).replaceAll(found -> value(found.group()));
  }

  private String value(String placeholder) {
    return switch (placeholder) {
      case "scaffold" -> kind;
      case "Scaffold" ->
          Pattern.compile("(?:^|_+)(.?)")
              .matcher(kind)
              .replaceAll(word -> word.group(1).toUpperCase(Locale.ROOT))
              .replaceAll("^Source$", "MySource");
      case "CARPOOL_VERSION" -> Carpool.class.getPackage().getImplementationVersion();
      default -> placeholder.replace("scaffold", SourceVersion.isName(kind) ? kind : kind + "_");
    };
  }
}
