package org.carpool.itests.http;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.stream.Stream;

/** Finds the programs that some tests need. */
final class Programs {
  private Programs() {}

  /** Where a program is. If it is missing, the test is skipped and says so. */
  static Path assume(String name) {
    String folders = System.getenv("PATH") + File.pathSeparator + "/usr/sbin";
    Optional<Path> found =
        Stream.of(folders.split(File.pathSeparator))
            .map(folder -> Path.of(folder, name))
            .filter(Files::isExecutable)
            .findFirst();
    if (found.isEmpty()) {
      System.err.println("Skipping a test: " + name + " is not installed");
    }
    assumeTrue(found.isPresent(), name + " is not installed");
    return found.get();
  }
}
