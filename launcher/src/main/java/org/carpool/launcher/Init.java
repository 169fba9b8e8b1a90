package org.carpool.launcher;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.carpool.console.command.Commands;
import picocli.CommandLine;

@CommandLine.Command(name = "init", description = "Writes a small working agent.")
final class Init implements Callable<Integer> {
  @CommandLine.Parameters(paramLabel = "AGENT", description = "The new agent's folder.")
  String agent = "";

  @Override
  public Integer call() throws IOException {
    Path home = Path.of(agent);
    // Files.copy would carry over the modes of a read-only distribution.
    Map<Path, byte[]> copies = new TreeMap<>();
    read(Distribution.resolve("examples/shops"), home, copies);
    read(Distribution.resolve("etc"), home.resolve("etc"), copies);
    NewFolder.write(home, copies);
    Files.createDirectories(home.resolve("deploy"));
    Carpool.TERMINAL.print(
        "Wrote an agent in %s. Try it:\n  carpool run %s %s"
            .formatted(home, word(home), word(home.resolve("requests.ccc"))));
    return Commands.OK;
  }

  /** Adds each file of a folder under its new path, but for what an agent wrote there. */
  private static void read(Path from, Path to, Map<Path, byte[]> copies) throws IOException {
    try (Stream<Path> files = Files.walk(from)) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        if (!file.startsWith(from.resolve("data"))) {
          copies.put(to.resolve(from.relativize(file)), Files.readAllBytes(file));
        }
      }
    }
  }

  /** A path as a shell has to be given it. */
  private static String word(Path path) {
    String text = path.toString();
    return text.matches("[\\w./-]+") ? text : "'" + text.replace("'", "'\\''") + "'";
  }
}
