package org.carpool.core.dispatch;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/** Reserved memory, which is given back when its last holder lets go. Its maker is the first. */
public final class Reservation {
  private final Memory memory;
  private final long bytes;
  private final List<Reservation> parts;
  private final AtomicInteger holders = new AtomicInteger(1);

  /** Takes over bytes that are reserved already, and one share of each of some parts. */
  public Reservation(Memory memory, long bytes, List<Reservation> parts) {
    this.memory = memory;
    this.bytes = bytes;
    this.parts = parts;
  }

  long bytes() {
    return bytes;
  }

  /** Adds a holder. Only a holder may call it. */
  @CanIgnoreReturnValue
  public Reservation retain() {
    holders.incrementAndGet();
    return this;
  }

  public static void release(@Nullable Reservation held) {
    if (held != null && held.holders.decrementAndGet() == 0) {
      held.memory.release(held.bytes);
      held.parts.forEach(Reservation::release);
    }
  }
}
