package org.carpool.tabular;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.zip.CRC32;
import java.util.zip.CRC32C;
import org.carpool.api.CarpoolException;

/** Finds the tables of a file or folder, and tells whether one has changed. */
public final class TableFiles {
  /** Raise it when the same file would be read differently, so that stored tables are reloaded. */
  private static final int READER_VERSION = 1;

  private static final Pattern TABLE_FILE = Pattern.compile("(?i)(?![.]|~[$]).+[.](csv|tsv|tab)");

  private TableFiles() {}

  /**
   * The tables by name: the file itself, or the .csv, .tsv and .tab files directly in a folder, but
   * for hidden ones.
   *
   * @throws CarpoolException if there is nothing at the path, or two files give one name
   */
  public static SortedMap<String, Path> list(Path fileOrFolder) throws IOException {
    SortedMap<String, Path> tables = new TreeMap<>();
    if (Files.isRegularFile(fileOrFolder)) {
      tables.put(name(fileOrFolder), fileOrFolder);
      return tables;
    } else if (!Files.isDirectory(fileOrFolder)) {
      throw CarpoolException.badArgument("there is no file or folder " + fileOrFolder);
    }
    try (DirectoryStream<Path> files = Files.newDirectoryStream(fileOrFolder)) {
      for (Path file : files) {
        if (TABLE_FILE.matcher(file.getFileName().toString()).matches()
            && Files.isRegularFile(file)) {
          Path other = tables.put(name(file), file);
          if (other != null) {
            throw CarpoolException.badArgument(
                "%s and %s would be the same table. Rename one".formatted(other, file));
          }
        }
      }
    }
    return tables;
  }

  static String name(Path file) {
    return file.getFileName().toString().replaceFirst("(?<=.)[.][^.]*$", "");
  }

  /**
   * At most 64 ASCII characters that change with the file's bytes, or with the options that apply
   * to it. Store them with a loaded table, and take them before reading it. This reads the whole
   * file, at the speed of the disk.
   */
  public static String fingerprint(Path file, TableOptions options) throws IOException {
    CRC32 first = new CRC32();
    CRC32C second = new CRC32C();
    long size = 0;
    try (InputStream stream = Files.newInputStream(file)) {
      byte[] block = new byte[1 << 16];
      for (int count = stream.read(block); count >= 0; count = stream.read(block)) {
        first.update(block, 0, count);
        second.update(block, 0, count);
        size += count;
      }
    }
    first.update(options.narrowedTo(name(file)).toString().getBytes(UTF_8));
    long sums = (first.getValue() << Integer.SIZE) | second.getValue();
    return READER_VERSION + "-" + size + "-" + Long.toHexString(sums);
  }
}
