package org.carpool.core.dispatch;

import java.util.concurrent.atomic.AtomicLong;
import org.carpool.api.Bag;
import org.carpool.api.CarpoolException;
import org.carpool.api.ErrorCode;
import org.carpool.api.Row;
import org.jspecify.annotations.Nullable;

/** Counts, by estimate, the bytes that the requests in flight hold in rows. */
public final class Memory {
  private final AtomicLong held = new AtomicLong();
  private volatile long limit;

  public void limit(long bytes) {
    limit = bytes;
  }

  /**
   * Reserves more bytes for one holder.
   *
   * @param total what the holder would then have in all
   * @throws CarpoolException {@code too_large} if it could never have so much, {@code overloaded}
   *     if it cannot now
   */
  public void reserve(long more, long total) {
    if (!allows(total)) {
      throw tooLarge();
    }
    if (held.addAndGet(more) > limit) {
      held.addAndGet(-more);
      throw new CarpoolException(
          ErrorCode.OVERLOADED, "other requests hold all the memory for rows. Try again later");
    }
  }

  /** Whether one holder may have so many bytes. */
  public boolean allows(long total) {
    return total <= limit / 2;
  }

  public CarpoolException tooLarge() {
    return new CarpoolException(
        ErrorCode.TOO_LARGE,
        "the rows need more than the "
            + (limit >> 21)
            + " MB that one request may hold. Ask for fewer");
  }

  public boolean isTight() {
    return held.get() > limit / 2;
  }

  public void release(long bytes) {
    held.addAndGet(-bytes);
  }

  public long limit() {
    return limit;
  }

  public long held() {
    return held.get();
  }

  /** About what a value takes on the heap. */
  static int sizeOf(@Nullable Object value) {
    if (value instanceof Row row) {
      int bytes = 48;
      for (int i = 0; i < row.schema().size(); i++) {
        bytes += 4 + sizeOf(row.get(i));
      }
      return bytes;
    } else if (value instanceof String text) {
      return 40 + text.length();
    } else if (value instanceof Bag bag) {
      return 32 + bag.elements().stream().mapToInt(Memory::sizeOf).sum();
    }
    return value == null ? 0 : value instanceof Long ? 16 : 48;
  }
}
