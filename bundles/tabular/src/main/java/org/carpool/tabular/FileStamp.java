package org.carpool.tabular;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoField;
import java.util.List;
import java.util.Map;

/**
 * What the file system says of a file, which changes whenever the file does.
 *
 * @param changed the time of the last change; where the system has one, that which no program sets
 */
record FileStamp(Object attributes, Instant changed) {
  private static final Duration FINE_TICK = Duration.ofMillis(20);
  private static final Duration COARSE_TICK = Duration.ofSeconds(2);

  static FileStamp of(Path file) throws IOException {
    if (file.getFileSystem().supportedFileAttributeViews().contains("unix")) {
      Map<String, Object> unix = Files.readAttributes(file, "unix:size,ino,ctime,lastModifiedTime");
      return new FileStamp(unix, ((FileTime) requireNonNull(unix.get("ctime"))).toInstant());
    }
    BasicFileAttributes basic = Files.readAttributes(file, BasicFileAttributes.class);
    return new FileStamp(
        List.of(basic.size(), basic.creationTime()), basic.lastModifiedTime().toInstant());
  }

  /**
   * Whether the file system's clock has moved on. Until then, a write may leave the stamp as it is.
   */
  boolean isSettled() {
    Duration age = Duration.between(changed, Instant.now()).abs();
    return age.compareTo(changed.get(ChronoField.NANO_OF_SECOND) == 0 ? COARSE_TICK : FINE_TICK)
        > 0;
  }
}
