package org.carpool.core.agent.source;

import java.time.Duration;
import java.util.concurrent.TimeUnit;
import org.carpool.api.source.Source;
import org.carpool.core.agent.config.Secrets;
import org.carpool.core.catalog.LiveSource;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A source that was opened, and what is known of its health. */
final class OpenSource {
  private static final Logger LOG = LoggerFactory.getLogger(OpenSource.class);
  private static final long PROBE_PAUSE = TimeUnit.MILLISECONDS.toNanos(500);
  private static final long PROBE_PATIENCE = TimeUnit.SECONDS.toNanos(10);

  final Definition definition;
  final Offer offer;
  final LiveSource live;
  final double rate;

  private volatile boolean suspect;
  private volatile @Nullable String illness;
  private volatile @Nullable String warning;
  private volatile @Nullable Thread probe;
  private volatile long probedAt = System.nanoTime() - PROBE_PAUSE;

  OpenSource(Definition definition, Offer offer, LiveSource live, double rate) {
    this.definition = definition;
    this.offer = offer;
    this.rate = rate;
    this.live = live;
    live.onFailure(() -> suspect = true);
  }

  /** Why the source cannot answer now; null if it is taken to be well. */
  @Nullable String illness() {
    return probe != null && illness == null && System.nanoTime() - probedAt > PROBE_PATIENCE
        ? "it does not answer its health check"
        : illness;
  }

  /** What the source last wanted an operator to know; null if nothing. */
  @Nullable String warning() {
    return warning;
  }

  private void noteWarning(Secrets secrets) {
    try {
      warning = live.source().warning().map(secrets::mask).orElse(null);
    } catch (RuntimeException | LinkageError e) {
      warning = secrets.reason(e);
    }
  }

  /** Takes the source's warning, and starts a health check if a call or the last check failed. */
  void probeIfDue(Secrets secrets) {
    noteWarning(secrets);
    if ((suspect || illness != null)
        && probe == null
        && System.nanoTime() - probedAt > PROBE_PAUSE) {
      suspect = false;
      probedAt = System.nanoTime();
      Thread thread = Threads.named("health-" + definition.name, () -> check(secrets));
      probe = thread;
      thread.start();
    }
  }

  private void check(Secrets secrets) {
    try {
      live.source().checkHealth();
      if (illness != null) {
        LOG.info("The source {} has recovered", definition.name);
      }
      illness = null;
    } catch (Exception | Error e) {
      if (illness == null) {
        LOG.warn("The source {} is unhealthy", definition.name, e);
      }
      illness = secrets.reason(e);
    } finally {
      probedAt = System.nanoTime();
      probe = null;
    }
  }

  /** Lets the calls in flight finish, then closes the source. */
  void close(Duration patience) {
    try {
      if (!live.retire(patience)) {
        LOG.warn("The source {} is closed while a call hangs in it", definition.name);
      }
      Thread checking = probe;
      if (checking != null) {
        checking.interrupt();
        checking.join(TimeUnit.NANOSECONDS.toMillis(PROBE_PAUSE));
      }
    } catch (InterruptedException e) {
      LOG.warn("The source {} is closed before its calls have finished", definition.name, e);
    } finally {
      close(definition.name, live.source());
    }
  }

  static void close(String name, Source source) {
    try {
      source.close();
      LOG.info("Closed the source {}", name);
    } catch (Exception | Error e) {
      LOG.warn("The source {} did not close cleanly", name, e);
    }
  }
}
