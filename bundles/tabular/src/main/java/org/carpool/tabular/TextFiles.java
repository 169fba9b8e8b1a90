package org.carpool.tabular;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.Reader;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Decodes small text files as Notepad and other editors save them. */
public final class TextFiles {
  private TextFiles() {}

  /** The file's text, as {@link #decode} gives it. */
  public static String read(Path file) throws IOException {
    return decode(Files.readAllBytes(file), file.toString());
  }

  /**
   * Decodes UTF-8, UTF-16 or UTF-32, and drops a byte-order mark. What is not Unicode is read as
   * Windows-1252. Line ends stay as they are.
   *
   * @param place what to call the text in a message
   * @throws CarpoolException if it is not text, or mixes encodings
   */
  public static String decode(byte[] bytes, String place) {
    Encoding.Bytes source = () -> new ByteArrayInputStream(bytes);
    try (Reader reader = Encoding.detect(source, null, place, "Save it as UTF-8").open(source)) {
      StringWriter text = new StringWriter(bytes.length);
      reader.transferTo(text);
      return text.toString();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
