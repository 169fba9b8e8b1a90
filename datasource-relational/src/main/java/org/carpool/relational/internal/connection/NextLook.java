package org.carpool.relational.internal.connection;

import java.time.Duration;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Lets requests wait, for a bounded time, until some work has been done that began after they
 * asked. Those that ask together share one run, and once it is overdue nobody waits any more.
 */
public final class NextLook {
  private static final Logger LOG = LoggerFactory.getLogger(NextLook.class);

  private final Background background;
  private final Duration patience;
  private final Runnable work;
  private final Object running = new Object();
  private @Nullable Look next;

  /** Work in the background, and until when requests wait for it. */
  public record Look(Future<?> work, long deadline) {
    public Look(Future<?> work, Duration patience) {
      this(work, System.nanoTime() + patience.toNanos());
    }

    public void await() {
      try {
        work.get(deadline - System.nanoTime(), TimeUnit.NANOSECONDS);
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
      } catch (ExecutionException | TimeoutException e) {
        LOG.trace("Going on with what is known", e);
      }
    }
  }

  public NextLook(Background background, Duration patience, Runnable work) {
    this.background = background;
    this.patience = patience;
    this.work = work;
  }

  public void await() {
    Look look;
    synchronized (this) {
      if (next == null) {
        next = new Look(background.submit(this::run), patience);
      }
      look = next;
    }
    if (!background.isStopped()) {
      look.await();
    }
  }

  private void run() {
    synchronized (running) {
      synchronized (this) {
        next = null;
      }
      work.run();
    }
  }
}
