package org.carpool.launcher;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.carpool.api.CarpoolException;

/** Fills a folder for a user, and overwrites nothing. */
final class NewFolder {
  private NewFolder() {}

  /** Writes all of the files, or none if one is in the way. */
  static void write(Path folder, Map<Path, byte[]> files) throws IOException {
    if (Files.exists(folder) && !Files.isDirectory(folder)) {
      throw CarpoolException.badArgument(folder + " is a file. Name a new folder.");
    }
    for (Path target : files.keySet()) {
      if (Files.exists(target)) {
        throw CarpoolException.badArgument(
            target + " is already there, so nothing was written. Name a new folder.");
      }
    }
    for (Map.Entry<Path, byte[]> file : files.entrySet()) {
      Files.createDirectories(requireNonNull(file.getKey().toAbsolutePath().getParent()));
      Files.write(file.getKey(), file.getValue());
    }
  }
}
