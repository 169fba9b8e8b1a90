package org.carpool.core.agent.source;

import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import org.carpool.api.CarpoolException;
import org.carpool.api.Values;
import org.carpool.api.source.Source;
import org.carpool.api.source.SourceConfig;
import org.carpool.core.agent.config.Secrets;
import org.carpool.core.catalog.LiveSource;
import org.jspecify.annotations.Nullable;

/** One attempt to open a source. */
final class Opening {

  /** How long others wait for a cancelled attempt, which may use the same files. */
  static final Duration TIME_TO_END = Duration.ofSeconds(5);

  final Definition definition;
  final Offer offer;
  final long startedAt = System.nanoTime();
  volatile long progressAt = startedAt;
  volatile @Nullable String progress;
  private @Nullable Thread thread;
  private boolean cancelled;
  private long cancelledAt;

  Opening(Definition definition, Offer offer) {
    this.definition = definition;
    this.offer = offer;
  }

  /** Opens the source on this thread and checks its contract. What fails is closed again. */
  OpenSource run(Path home, Secrets secrets, Notices notices) throws Exception {
    Map<String, String> settings = definition.settings(offer.kind.keys());
    secrets.learn(settings);
    SourceConfig config =
        new SourceConfig(
            definition.name, home, settings, note -> report(secrets.mask(note), notices));
    int concurrency = config.maxConcurrentCalls();
    double rate = rate(config);
    Source source;
    interruptible(Thread.currentThread());
    try {
      source = offer.kind.open(config);
    } finally {
      interruptible(null);
    }
    if (source == null) {
      throw new IllegalStateException("the bundle " + offer.bundle + " opened null, not a source");
    }
    try {
      LiveSource live = new LiveSource(definition.name, offer.bundle, source, concurrency, rate);
      return new OpenSource(definition, offer, live, rate);
    } catch (RuntimeException | Error e) {
      OpenSource.close(definition.name, source);
      throw e;
    }
  }

  private static double rate(SourceConfig config) {
    String text = config.get(SourceConfig.MAX_CALLS_PER_SECOND).orElse(null);
    if (text == null) {
      return Double.POSITIVE_INFINITY;
    } else if (!text.matches("\\d{1,12}(\\.\\d{1,12})?") || Double.parseDouble(text) == 0) {
      throw CarpoolException.badArgument(
          "the key \"%s\" takes a number above zero, not %s"
              .formatted(SourceConfig.MAX_CALLS_PER_SECOND, Values.print(text)));
    }
    return Double.parseDouble(text);
  }

  private void report(String note, Notices notices) {
    notices.add(definition.name + ": " + note);
    progress = note;
    progressAt = System.nanoTime();
  }

  private synchronized void interruptible(@Nullable Thread opener) {
    thread = opener;
    Thread.interrupted();
  }

  /** Asks the attempt to end. */
  synchronized void cancel() {
    if (!cancelled) {
      cancelled = true;
      cancelledAt = System.nanoTime();
      if (thread != null) {
        thread.interrupt();
      }
    }
  }

  /** Whether it was asked to end, and has had its time for that. */
  synchronized boolean isAbandoned() {
    return cancelled && System.nanoTime() - cancelledAt > TIME_TO_END.toNanos();
  }

  synchronized boolean isCancelled() {
    return cancelled;
  }
}
