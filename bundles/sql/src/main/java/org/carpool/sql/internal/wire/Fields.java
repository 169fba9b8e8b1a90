package org.carpool.sql.internal.wire;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import org.jspecify.annotations.Nullable;

/**
 * Reads the fields of one message. Each method throws a {@link SqlError} where the message is
 * damaged.
 */
public final class Fields {
  private final ByteBuffer body;

  public Fields(ByteBuffer body) {
    this.body = body.slice();
  }

  private ByteBuffer need(int bytes) {
    if (bytes < 0 || bytes > body.remaining()) {
      throw SqlError.damaged("a message is shorter than its fields");
    }
    return body;
  }

  public int int8() {
    return need(1).get() & 0xFF;
  }

  /** Without a sign, as counts are. */
  public int int16() {
    return need(2).getShort() & 0xFFFF;
  }

  public int int32() {
    return need(4).getInt();
  }

  public void skip(int bytes) {
    need(bytes).position(body.position() + bytes);
  }

  /** UTF-8 that ends in a zero. */
  public String text() {
    int length = 0;
    while (need(length + 1).get(body.position() + length) != 0) {
      length++;
    }
    ByteBuffer bytes = body.slice(body.position(), length);
    body.position(body.position() + length + 1);
    try {
      return UTF_8.newDecoder().decode(bytes).toString();
    } catch (CharacterCodingException e) {
      throw new SqlError("22021", "invalid byte sequence for encoding \"UTF8\"");
    }
  }

  /** Bytes after their length, with one character for each; null for the length -1. */
  public @Nullable String value() {
    int length = int32();
    return length == -1 ? null : bytes(length);
  }

  /** All that is left, with one character for each byte. */
  public String rest() {
    return bytes(body.remaining());
  }

  private String bytes(int length) {
    need(length);
    byte[] bytes = new byte[length];
    body.get(bytes);
    return new String(bytes, ISO_8859_1);
  }

  /** How many bytes the message has. */
  public int size() {
    return body.capacity();
  }

  /** Makes sure that no more is left. */
  public void end() {
    if (body.hasRemaining()) {
      throw SqlError.damaged("a message is longer than its fields");
    }
  }
}
