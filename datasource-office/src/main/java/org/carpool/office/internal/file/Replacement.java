package org.carpool.office.internal.file;

import static java.util.Objects.requireNonNull;

import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.PosixFileAttributeView;
import java.util.List;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The next version of a file. It is written beside the file and renamed over it, so that a reader,
 * or a crash, sees either version whole.
 */
public final class Replacement implements Closeable {
  private static final Pattern DRAFT =
      Pattern.compile("\\.carpool-(\\d{1,18})-[-0-9a-f]{36}\\.tmp");

  private final Path file;
  private final Path folder;
  private final Path draft;
  private final List<Object> version;

  /** Notes the file's version, so call it before reading the file. */
  public Replacement(Path file) throws IOException {
    this.file = file;
    folder = requireNonNull(file.getParent());
    draft =
        folder.resolve(
            ".carpool-" + ProcessHandle.current().pid() + "-" + UUID.randomUUID() + ".tmp");
    version = version();
  }

  private List<Object> version() throws IOException {
    try {
      BasicFileAttributes now = Files.readAttributes(file, BasicFileAttributes.class);
      return List.of(now.size(), now.lastModifiedTime(), String.valueOf(now.fileKey()));
    } catch (NoSuchFileException e) {
      return List.of();
    }
  }

  public boolean replacesFile() {
    return !version.isEmpty();
  }

  /** Puts the bytes in the file's place, on disk, unless another program has changed the file. */
  public boolean commit(byte[] bytes) throws IOException {
    if (replacesFile() && !Files.isWritable(file)) {
      throw new AccessDeniedException(file.toString());
    }
    Files.createDirectories(folder);
    removeAbandonedDrafts();
    try (FileChannel channel =
        FileChannel.open(draft, StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE)) {
      if (replacesFile()
          && Files.getFileAttributeView(file, PosixFileAttributeView.class) != null) {
        Files.setPosixFilePermissions(draft, Files.getPosixFilePermissions(file));
      }
      Channels.newOutputStream(channel).write(bytes);
      channel.force(true);
    }
    if (!version.equals(version())) {
      return false;
    }
    Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
    try (FileChannel entries = FileChannel.open(folder)) {
      entries.force(true);
    } catch (IOException e) {
      // Windows cannot open a folder, and has no need to.
    }
    return true;
  }

  /** Removes what processes that were killed have left. */
  private void removeAbandonedDrafts() throws IOException {
    try (DirectoryStream<Path> files = Files.newDirectoryStream(folder, ".carpool-*")) {
      for (Path other : files) {
        Matcher name = DRAFT.matcher(other.getFileName().toString());
        if (name.matches() && ProcessHandle.of(Long.parseLong(name.group(1))).isEmpty()) {
          Files.deleteIfExists(other);
        }
      }
    }
  }

  @Override
  public void close() throws IOException {
    Files.deleteIfExists(draft);
  }
}
