package org.carpool.http.internal;

import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.carpool.api.CarpoolException;
import org.carpool.api.ErrorCode;

/**
 * Bounds the bytes of all bodies and answers in flight. When they run out, clients that are slow to
 * send or to read lose their share first, so that they cannot keep others out.
 */
final class Memory {
  /** So much of each exchange is not counted: the limit on connections bounds it. */
  private static final long FREE_BYTES = 4096;

  private final long capacity;
  private final long patienceNanos;

  /** The shares that wait for their client, the longest waiting first. */
  private final Set<Share> waiting = new LinkedHashSet<>();

  private volatile long used;

  /** A client counts as slow once it has been waited for longer than {@code patience}. */
  Memory(long capacity, Duration patience) {
    this.capacity = capacity;
    patienceNanos = patience.toNanos();
  }

  /** An empty share. {@code dropClient} runs if the share is taken away. */
  Share share(Runnable dropClient) {
    return new Share(dropClient);
  }

  long used() {
    return used;
  }

  /** Whether enough is held to suggest that answers come faster than they leave. */
  boolean isCrowded() {
    return used > capacity / 8;
  }

  private List<Share> makeRoom(long bytes, Share needy) {
    List<Share> slow = new ArrayList<>();
    long free = capacity - used;
    long now = System.nanoTime();
    for (Share share : waiting) {
      if (free >= bytes || now - share.waitingSince < patienceNanos) {
        break;
      } else if (!share.equals(needy) && share.counted > 0) {
        slow.add(share);
        free += share.counted;
      }
    }
    if (free < bytes) {
      throw new CarpoolException(
          ErrorCode.OVERLOADED, "too many bodies and answers are in flight. Try again shortly");
    }
    slow.forEach(Share::close);
    return slow;
  }

  /** What one exchange holds. */
  final class Share {
    private final Runnable dropClient;
    private long held;
    private long counted;
    private long waitingSince;
    private boolean closed;

    private Share(Runnable dropClient) {
      this.dropClient = dropClient;
    }

    /**
     * Takes more bytes, or with a negative number gives some back.
     *
     * @throws CarpoolException {@code overloaded} if they are not to be had now, and {@code
     *     too_large} if they never will be
     */
    void take(long bytes) {
      List<Share> dropped = List.of();
      synchronized (Memory.this) {
        long growth = Math.max(0, held + bytes - FREE_BYTES) - counted;
        if (growth > 0 && closed) {
          throw new CarpoolException(ErrorCode.OVERLOADED, "the connection is closed");
        } else if (counted + growth > capacity) {
          throw new CarpoolException(
              ErrorCode.TOO_LARGE,
              "a body and its answer may fill %s bytes. Ask for less, or raise http.max.memory.bytes"
                  .formatted(capacity));
        } else if (used + growth > capacity) {
          dropped = makeRoom(growth, this);
        }
        held += bytes;
        counted += growth;
        used += growth;
      }
      dropped.forEach(share -> share.dropClient.run());
    }

    /** Says whether the bytes are now held only because the client has yet to send or read. */
    void waitsForClient(boolean waits) {
      synchronized (Memory.this) {
        if (!waits) {
          waiting.remove(this);
        } else if (!closed && waiting.add(this)) {
          waitingSince = System.nanoTime();
        }
      }
    }

    /** Gives all bytes back. */
    void clear() {
      synchronized (Memory.this) {
        used -= counted;
        counted = 0;
        held = 0;
        waiting.remove(this);
      }
    }

    /** Gives all bytes back for good. */
    void close() {
      synchronized (Memory.this) {
        closed = true;
        clear();
      }
    }
  }
}
