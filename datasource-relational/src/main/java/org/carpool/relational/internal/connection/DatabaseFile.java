package org.carpool.relational.internal.connection;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.sql.SQLException;
import org.carpool.api.CarpoolException;
import org.carpool.api.source.SourceConfig;
import org.jspecify.annotations.Nullable;

/** The file that a URL names. A relative path starts at the agent's folder, as all others do. */
public record DatabaseFile(Path path) {
  public static DatabaseFile of(String given, SourceConfig config) {
    try {
      return new DatabaseFile(
          config.dataFolder().resolve("../../..").normalize().resolve(given).normalize());
    } catch (InvalidPathException e) {
      throw CarpoolException.badArgument("the key \"url\" names no file: " + e.getReason());
    }
  }

  /** Throws if it is missing, since drivers make an empty database in its place without a word. */
  public void require() throws SQLException {
    if (!Files.isRegularFile(path)) {
      throw new SQLException("there is no file " + path, "08001");
    }
  }

  /** What tells it from a file that takes its place; null if it is missing, or nothing does. */
  public @Nullable Object identity() {
    try {
      return Files.readAttributes(path, BasicFileAttributes.class).fileKey();
    } catch (IOException e) {
      return null;
    }
  }

  @Override
  public String toString() {
    return path.toString();
  }
}
