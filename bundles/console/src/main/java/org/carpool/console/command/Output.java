package org.carpool.console.command;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;

/**
 * Where a command writes, in UTF-8.
 *
 * @param statistics takes the JSON that {@code --stats} asks for
 */
public record Output(OutputStream out, OutputStream err, OutputStream statistics) {
  /** Writes a line of the command's result. */
  public void print(String line) throws IOException {
    write(line, out);
  }

  /** Writes a line that is no part of the result. */
  public void tell(String line) throws IOException {
    write(line, err);
  }

  private static void write(String line, OutputStream stream) throws IOException {
    stream.write((line.endsWith("\n") ? line : line + "\n").getBytes(StandardCharsets.UTF_8));
    stream.flush();
  }
}
