package org.carpool.office.internal.file;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import org.carpool.api.CarpoolException;
import org.carpool.api.ErrorCode;
import org.carpool.api.Names;
import org.carpool.api.Values;
import org.carpool.api.source.SourceConfig;

/** A source's {@code folder}, which no file name may leave, by dots or by links. */
public final class Folder {
  private static final int MAX_NAME_LENGTH = 1000;
  private static final int MAX_LISTED = 1000;

  private final Path root;

  public Folder(SourceConfig config) {
    config.require("folder");
    root = config.path("folder").orElseThrow();
    if (Files.exists(root) && !Files.isDirectory(root)) {
      throw CarpoolException.badArgument("the key \"folder\" names " + root + ", which is a file");
    }
  }

  /** Where a file is or would be, with links followed. */
  public Path locate(String name) {
    try {
      if (name.isBlank() || name.length() > MAX_NAME_LENGTH) {
        throw new InvalidPathException(name, "it is empty or too long");
      }
      Path real = real(root);
      Path file = real(real.resolve(name).normalize());
      if (!file.startsWith(real) || file.equals(real)) {
        throw CarpoolException.badArgument(
            Values.print(name) + " is not inside the source's folder");
      }
      return file;
    } catch (InvalidPathException e) {
      throw CarpoolException.badArgument("bad file name: " + e.getReason());
    } catch (IOException e) {
      throw new CarpoolException(
          ErrorCode.BAD_ARGUMENT,
          "the path " + Values.print(name) + " cannot be followed. Check its links and permissions",
          e);
    }
  }

  /** The one spelling of the name of a file to be read. It may be typed without its extension. */
  public String existing(String name, String extension) {
    Path file = locate(name);
    if (!Files.isRegularFile(file)) {
      file = locate(name + extension);
    }
    if (!Files.isRegularFile(file)) {
      throw CarpoolException.badArgument(Names.unknown(name, list(extension), "file"));
    }
    return nameOf(file);
  }

  /** The one spelling of the name of a file to be written. It gets the extension if it has none. */
  public String writable(String name, String extension) {
    Path file = locate(name);
    if (!file.getFileName().toString().contains(".")) {
      file = locate(name + extension);
    }
    if (!file.toString().toLowerCase(Locale.ROOT).endsWith(extension) || Files.isDirectory(file)) {
      throw CarpoolException.badArgument(
          "only %s files can be written, not %s".formatted(extension, Values.print(name)));
    }
    return nameOf(file);
  }

  /**
   * The files directly in the folder whose extension starts like this one, as .xls and .xlsx do.
   */
  public List<String> list(String extension) {
    String glob = "[!.~]*" + extension.substring(0, 4) + "*";
    List<String> names = new ArrayList<>();
    try (DirectoryStream<Path> files = Files.newDirectoryStream(root, glob)) {
      for (Iterator<Path> each = files.iterator(); each.hasNext() && names.size() < MAX_LISTED; ) {
        names.add(each.next().getFileName().toString());
      }
    } catch (IOException e) {
      // The folder is made by the first write.
    }
    return names.stream().sorted().toList();
  }

  private String nameOf(Path file) {
    try {
      return real(root)
          .relativize(file)
          .toString()
          .replace(file.getFileSystem().getSeparator(), "/");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Follows the links in the part of a path that exists. One that leads nowhere is refused. */
  private static Path real(Path path) throws IOException {
    try {
      return path.toRealPath();
    } catch (NoSuchFileException e) {
      Path parent = path.getParent();
      if (parent == null || Files.isSymbolicLink(path)) {
        throw e;
      }
      return real(parent).resolve(path.getFileName());
    }
  }
}
