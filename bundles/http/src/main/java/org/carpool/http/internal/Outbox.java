package org.carpool.http.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import jakarta.servlet.ServletOutputStream;
import java.io.IOException;
import java.io.Writer;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Queue;

/** Holds text, as UTF-8 and counted against a share of memory, until the client takes it. */
final class Outbox extends Writer {
  private static final int FIRST_CHUNK_BYTES = 2048;
  private static final int CHUNK_BYTES = 32 * 1024;
  private static final byte[] NOTHING = new byte[0];

  private final Memory.Share share;
  private final Queue<ByteBuffer> chunks = new ArrayDeque<>(2);
  private byte[] bytes = NOTHING;
  private int filled;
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
      ByteBuffer chunk = chunks.poll();
      if (chunk == null) {
        return true;
      }
      size -= chunk.remaining();
      share.take(-chunk.remaining());
      out.write(chunk);
    }
    share.waitsForClient(true);
    return false;
  }

  @Override
  public void write(int unit) {
    if (unit < 0x80) {
      put((byte) unit);
    } else {
      write(String.valueOf((char) unit), 0, 1);
    }
  }

  /** A surrogate pair has to come in one call, as it does from Gson. */
  @Override
  public void write(String text, int start, int length) {
    int end = start + length;
    for (int i = start; i < end; i++) {
      char unit = text.charAt(i);
      if (unit >= 0x80) {
        for (byte encoded : text.substring(i, end).getBytes(UTF_8)) {
          put(encoded);
        }
        return;
      }
      put((byte) unit);
    }
  }

  @Override
  public void write(char[] units, int start, int length) {
    write(new String(units, start, length), 0, length);
  }

  private void put(byte value) {
    if (filled == bytes.length) {
      makeRoom();
    }
    bytes[filled++] = value;
  }

  private void makeRoom() {
    if (filled < CHUNK_BYTES) {
      bytes = Arrays.copyOf(bytes, Math.max(FIRST_CHUNK_BYTES, 4 * filled));
    } else {
      flush();
      bytes = new byte[CHUNK_BYTES];
    }
  }

  @Override
  public void flush() {
    if (filled > 0) {
      share.take(filled);
      chunks.add(ByteBuffer.wrap(bytes, 0, filled));
      size += filled;
    }
    bytes = NOTHING;
    filled = 0;
  }

  @Override
  public void close() {
    flush();
  }
}
