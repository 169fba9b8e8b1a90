package org.carpool.sql.internal.wire;

import java.io.IOException;
import java.nio.ByteBuffer;
import org.eclipse.jetty.io.EndPoint;
import org.jspecify.annotations.Nullable;

/**
 * Cuts what a client sends into messages. Its buffer grows with what has come, not with what is
 * announced.
 */
public final class Incoming {
  private static final int USUAL_BYTES = 2048;

  private final Memory.Share memory;
  private ByteBuffer buffer = ByteBuffer.allocate(USUAL_BYTES).flip();

  /**
   * One message, whose fields can be read until the next is taken.
   *
   * @param type zero for a first message, which has none
   */
  public record Message(char type, Fields fields) {}

  public Incoming(Memory.Share memory) {
    this.memory = memory;
  }

  /**
   * The next message, or null until it is whole. Throws a fatal {@link SqlError} for a bad length.
   */
  public @Nullable Message next(boolean hasType, long most) {
    int head = hasType ? 1 : 0;
    int at = buffer.position();
    if (buffer.remaining() < head + Integer.BYTES) {
      return null;
    }
    int length = buffer.getInt(at + head);
    if (length < Integer.BYTES) {
      throw SqlError.damaged("a message has the length " + length);
    } else if (length > most) {
      throw new SqlError("54000", "a message has " + length + " bytes, and may have " + most)
          .fatal();
    } else if (buffer.remaining() - head < length) {
      return null;
    }
    buffer.position(at + head + length);
    return new Message(
        hasType ? (char) (buffer.get(at) & 0xFF) : 0,
        new Fields(buffer.slice(at + head + Integer.BYTES, length - Integer.BYTES)));
  }

  public boolean isEmpty() {
    return !buffer.hasRemaining();
  }

  /** Reads what has come, and returns how many bytes that was; -1 at the end. */
  public int fill(EndPoint socket) throws IOException {
    int capacity = buffer.capacity();
    int wanted =
        isEmpty()
            ? USUAL_BYTES
            : buffer.remaining() == capacity ? Math.multiplyExact(2, capacity) : capacity;
    if (wanted > capacity) {
      memory.take(wanted - capacity);
    } else if (wanted < capacity) {
      memory.give(capacity - wanted);
    }
    buffer =
        (wanted == capacity ? buffer.compact() : ByteBuffer.allocate(wanted).put(buffer)).flip();
    return socket.fill(buffer);
  }
}
