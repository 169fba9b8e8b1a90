package org.carpool.http.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import jakarta.servlet.ServletOutputStream;
import java.io.IOException;
import java.io.Writer;
import java.util.ArrayDeque;
import java.util.Queue;

/** Holds text, as UTF-8 and counted against a share of memory, until the client takes it. */
final class Outbox extends Writer {
  private static final int CHUNK_LENGTH = 32 * 1024;

  private final Memory.Share share;
  private final Queue<byte[]> chunks = new ArrayDeque<>(2);
  private StringBuilder text = new StringBuilder();
  private long size;

  Outbox(Memory.Share share) {
    this.share = share;
  }

  /** The bytes that were flushed and are not yet sent. */
  long size() {
    return size;
  }

  /** Sends what the client takes without waiting, and tells whether that was all. */
  boolean sendTo(ServletOutputStream out) throws IOException {
    while (out.isReady()) {
      byte[] chunk = chunks.poll();
      if (chunk == null) {
        return true;
      }
      out.write(chunk);
      size -= chunk.length;
      share.take(-chunk.length);
    }
    share.waitsForClient(true);
    return false;
  }

  @Override
  public void write(int unit) {
    text.append((char) unit);
  }

  @Override
  public void write(String part, int start, int length) {
    if (length == part.length()) {
      text.append(part);
    } else {
      text.append(part, start, start + length);
    }
    // Half a surrogate pair would not survive the encoding.
    if (text.length() >= CHUNK_LENGTH
        && !Character.isHighSurrogate(text.charAt(text.length() - 1))) {
      encode();
      text.setLength(0);
    }
  }

  @Override
  public void write(char[] units, int start, int length) {
    write(new String(units, start, length), 0, length);
  }

  @Override
  public void flush() {
    if (!text.isEmpty()) {
      encode();
    }
    text = new StringBuilder();
  }

  private void encode() {
    byte[] chunk = text.toString().getBytes(UTF_8);
    share.take(chunk.length);
    chunks.add(chunk);
    size += chunk.length;
  }

  @Override
  public void close() {
    flush();
  }
}
