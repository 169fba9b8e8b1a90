package org.carpool.console.internal;

import java.io.IOException;
import java.io.OutputStream;
import java.io.Writer;
import java.nio.charset.StandardCharsets;

/** Buffers UTF-8 output for one thread. A {@link java.io.BufferedWriter} locks for every comma. */
final class TextBuffer extends Writer {
  private static final int CAPACITY = 1 << 16;

  private final StringBuilder pending = new StringBuilder(CAPACITY);
  private final OutputStream out;

  TextBuffer(OutputStream out) {
    this.out = out;
  }

  @Override
  public void write(int unit) throws IOException {
    pending.append((char) unit);
    spillIfFull();
  }

  @Override
  public void write(String text, int from, int length) throws IOException {
    pending.append(length == text.length() ? text : text.substring(from, from + length));
    spillIfFull();
  }

  @Override
  public void write(char[] units, int from, int length) throws IOException {
    pending.append(units, from, length);
    spillIfFull();
  }

  private void spillIfFull() throws IOException {
    // The two halves of a code point have to be encoded together.
    if (pending.length() >= CAPACITY
        && !Character.isHighSurrogate(pending.charAt(pending.length() - 1))) {
      flush();
    }
  }

  @Override
  public void flush() throws IOException {
    out.write(pending.toString().getBytes(StandardCharsets.UTF_8));
    out.flush();
    pending.setLength(0);
  }

  @Override
  public void close() throws IOException {
    flush();
  }
}
