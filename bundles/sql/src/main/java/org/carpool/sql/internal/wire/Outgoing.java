package org.carpool.sql.internal.wire;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.carpool.api.sql.Messages;

/** What is still to be sent to a client. */
public final class Outgoing {
  private static final int MAX_HELD_BACK_BYTES = 1 << 15;

  private final Memory.Share memory;
  private final List<ByteBuffer> parts = new ArrayList<>();
  private long bytes;
  private boolean isAwaited;

  /** Memory that is free once all that has been added is sent. */
  private long freed;

  public Outgoing(Memory.Share memory) {
    this.memory = memory;
  }

  public void add(Messages messages) {
    add(ByteBuffer.wrap(messages.toBytes()));
  }

  /** Adds a message without fields. */
  public void add(char type) {
    add(new Messages().add(type));
  }

  public void add(ByteBuffer part) {
    if (part.hasRemaining()) {
      parts.add(part);
      bytes += part.remaining();
    }
  }

  /** Gives memory back, but not before the parts that may lie in it are sent. */
  public void giveBack(long held) {
    freed += held;
  }

  /** Notes that the client may be waiting for what has been added. */
  public void flush() {
    isAwaited = true;
  }

  public boolean isEmpty() {
    return parts.isEmpty();
  }

  public boolean isDue() {
    return !isEmpty() && (isAwaited || bytes + freed > MAX_HELD_BACK_BYTES);
  }

  /** Hands everything over to be written. */
  public ByteBuffer[] take() {
    ByteBuffer[] taken = parts.toArray(new ByteBuffer[0]);
    parts.clear();
    bytes = 0;
    isAwaited = false;
    return taken;
  }

  /** Call it only while no write is under way. */
  public void settle() {
    if (freed > 0 && isEmpty()) {
      memory.give(freed);
      freed = 0;
    }
  }
}
