package org.carpool.launcher;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/** The folder that Carpool was unpacked in. Nothing is ever written there. */
final class Distribution {
  private Distribution() {}

  static Path resolve(String path) {
    String root = System.getProperty("carpool.distribution");
    return Path.of(requireNonNull(root, "bin/carpool sets carpool.distribution")).resolve(path);
  }

  /** The jars of a folder, Carpool's own last, so that they stop before what they use. */
  static List<Path> bundles(String folder) throws IOException {
    try (Stream<Path> files = Files.list(resolve(folder))) {
      return files
          .filter(file -> file.toString().endsWith(".jar"))
          .sorted(
              Comparator.comparing(
                      (Path jar) -> jar.getFileName().toString().startsWith("carpool-"))
                  .thenComparing(Comparator.naturalOrder()))
          .toList();
    }
  }
}
