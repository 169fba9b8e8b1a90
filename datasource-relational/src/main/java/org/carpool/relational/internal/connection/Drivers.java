package org.carpool.relational.internal.connection;

import java.sql.Driver;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The JDBC drivers that are there now. They may come and go at any time. */
public final class Drivers {
  /** A driver that is missing so soon after a change may be in the middle of its update. */
  private static final long SWAP_NANOS = Duration.ofSeconds(3).toNanos();

  private static final Logger LOG = LoggerFactory.getLogger(Drivers.class);

  private final Function<String, List<Driver>> candidates;
  private final AtomicLong version = new AtomicLong();
  private long changedAt = System.nanoTime();

  /** Takes what lists the drivers that may accept a URL, the preferred first. */
  public Drivers(Function<String, List<Driver>> candidates) {
    this.candidates = candidates;
  }

  /** Differs after each change. */
  long version() {
    return version.get();
  }

  public synchronized void changed() {
    version.incrementAndGet();
    changedAt = System.nanoTime();
    notifyAll();
  }

  public @Nullable Driver find(String url) {
    for (Driver driver : candidates.apply(url)) {
      try {
        if (driver.acceptsURL(url)) {
          return driver;
        }
      } catch (SQLException | RuntimeException | LinkageError e) {
        // The message may quote the URL.
        LOG.warn(
            "The driver {} failed with {}", driver.getClass().getName(), e.getClass().getName());
      }
    }
    return null;
  }

  /** Like {@link #find}, but waits briefly for a driver that is being replaced. */
  public @Nullable Driver await(String url) {
    while (true) {
      long seen = version();
      Driver driver = find(url);
      if (driver != null || !awaitChange(seen)) {
        return driver;
      }
    }
  }

  private synchronized boolean awaitChange(long seen) {
    try {
      while (version() == seen) {
        long left = changedAt + SWAP_NANOS - System.nanoTime();
        if (left <= 0) {
          return false;
        }
        TimeUnit.NANOSECONDS.timedWait(this, left);
      }
      return true;
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return false;
    }
  }
}
