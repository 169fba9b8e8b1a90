package org.carpool.launcher;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.carpool.api.CarpoolException;
import org.carpool.console.command.Commands;
import picocli.CommandLine;

@CommandLine.Command(name = "init", description = "Writes a small working agent.")
final class Init implements Callable<Integer> {
  @CommandLine.Parameters(paramLabel = "AGENT", description = "The new agent's folder.")
  String agent = "";

  @Override
  public Integer call() throws IOException {
    Path home = Path.of(agent);
    if (Files.exists(home) && !Files.isDirectory(home)) {
      throw CarpoolException.badArgument(agent + " is a file. Name a new folder.");
    }
    Map<Path, Path> copies = new TreeMap<>();
    list(Distribution.resolve("examples/shops"), home, copies);
    list(Distribution.resolve("etc"), home.resolve("etc"), copies);
    for (Path target : copies.keySet()) {
      if (Files.exists(target)) {
        throw CarpoolException.badArgument(
            target + " is already there, so nothing was written. Name a new folder.");
      }
    }
    for (Map.Entry<Path, Path> copy : copies.entrySet()) {
      Files.createDirectories(requireNonNull(copy.getKey().getParent()));
      // Files.copy would carry over the modes of a read-only distribution.
      Files.write(copy.getKey(), Files.readAllBytes(copy.getValue()));
    }
    Files.createDirectories(home.resolve("deploy"));
    Carpool.TERMINAL.print(
        "Wrote an agent in %s. Try it:\n  carpool run %s %s"
            .formatted(home, word(home), word(home.resolve("requests.ccc"))));
    return Commands.OK;
  }

  /** Adds each file of a folder under its new path, but for what an agent wrote there. */
  private static void list(Path from, Path to, Map<Path, Path> copies) throws IOException {
    try (Stream<Path> files = Files.walk(from)) {
      files
          .filter(file -> Files.isRegularFile(file) && !file.startsWith(from.resolve("data")))
          .forEach(file -> copies.put(to.resolve(from.relativize(file)), file));
    }
  }

  /** A path as a shell has to be given it. */
  private static String word(Path path) {
    String text = path.toString();
    return text.matches("[\\w./-]+") ? text : "'" + text.replace("'", "'\\''") + "'";
  }
}
