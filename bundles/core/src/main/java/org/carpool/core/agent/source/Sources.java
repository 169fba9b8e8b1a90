package org.carpool.core.agent.source;

import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.carpool.core.agent.config.Secrets;
import org.carpool.core.agent.front.Setting;
import org.carpool.core.agent.front.Settings;
import org.carpool.core.agent.front.SourceStatus;
import org.carpool.core.agent.front.SourceStatus.State;

/**
 * The door to an agent's sources: it takes what is declared and deployed, and lets callers wait for
 * what follows from that.
 */
public final class Sources {
  private static final long TICK_MILLIS = 100;

  /** How long requests wait for a kind that has left, since an update looks the same at first. */
  private static final Duration RETURN_OF_KIND = Duration.ofSeconds(5);

  /** How long a started bundle may take to register its kind. */
  private static final Duration ARRIVAL_OF_KIND = Duration.ofSeconds(1);

  private final Supplier<Settings> settings;

  /** Guarded by this. */
  private final Reconciler reconciler;

  /** Nothing is opened before the first {@link #release}. */
  public Sources(
      Path home, Secrets secrets, Supplier<Settings> settings, Consumer<Roster> publisher) {
    this.settings = settings;
    reconciler = new Reconciler(home, secrets, settings, publisher, this::change);
  }

  /** Starts the thread that retries failed sources and probes unhealthy ones. */
  public void start() {
    Threads.named("sources", this::tick).start();
  }

  private synchronized void tick() {
    try {
      while (!reconciler.closed) {
        if (reconciler.reconcile()) {
          notifyAll();
        }
        wait(TICK_MILLIS);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  /** Adds a source, or opens it anew; until that has worked, the earlier one serves. */
  public synchronized void define(Definition definition) {
    change(() -> reconciler.declared.define(definition));
  }

  public synchronized void undefine(String kind, String name) {
    change(() -> reconciler.declared.undefine(kind, name));
  }

  /** Adds a kind. Of two with one name, the first is used for as long as it stays. */
  public synchronized void offer(Offer offer) {
    reconciler.declared.offers.add(offer);
    changed();
  }

  /** Removes a kind, and blocks until its sources have finished their calls and are closed. */
  public synchronized void withdraw(Offer offer) throws InterruptedException {
    List<Slot> affected =
        reconciler.slots.values().stream()
            .filter(slot -> reconciler.declared.offerFor(slot) == offer)
            .toList();
    reconciler.declared.offers.remove(offer);
    Duration patience = closingTime();
    affected.forEach(Slot::startAfresh);
    affected.forEach(slot -> slot.expectedUntil = after(patience));
    changed();
    await(() -> reconciler.closed || offer.isIdle(), patience);
    affected.forEach(slot -> slot.expectedUntil = after(RETURN_OF_KIND));
  }

  /**
   * Opens nothing until {@link #release}, since bundles are about to change.
   *
   * @param bundleIds those that will stop; requests for their sources wait until {@link #endTrial}
   */
  public synchronized void hold(Set<Long> bundleIds) {
    reconciler.held = true;
    for (Slot slot : reconciler.slots.values()) {
      slot.onTrial |=
          reconciler.state(slot) == State.READY
              && slot.open != null
              && bundleIds.contains(slot.open.offer.bundleId);
    }
  }

  /** Opens what the changed bundles now allow. */
  public synchronized void release() {
    reconciler.held = false;
    for (Slot slot : reconciler.slots.values()) {
      slot.retryNow();
      if (reconciler.published == null
          || reconciler.published.coming().contains(slot.definition.name)) {
        slot.expectedUntil = after(ARRIVAL_OF_KIND);
      }
    }
    changed();
  }

  /** Waits for the sources whose bundle was replaced, and tells why one did not open again. */
  public synchronized Optional<String> awaitTrial() throws InterruptedException {
    while (!reconciler.closed
        && reconciler.slots.values().stream()
            .anyMatch(slot -> slot.onTrial && reconciler.isOpening(slot))) {
      wait(TICK_MILLIS);
    }
    return reconciler.slots.values().stream()
        .filter(slot -> slot.onTrial && slot.open == null)
        .map(slot -> reconciler.status(slot).reason())
        .filter(Objects::nonNull)
        .findFirst();
  }

  public synchronized void endTrial() {
    reconciler.slots.values().forEach(slot -> slot.onTrial = false);
    changed();
  }

  /** Waits until every source is ready or has failed. */
  public synchronized void awaitSettled() throws InterruptedException {
    while (!reconciler.closed
        && reconciler.slots.values().stream().anyMatch(reconciler::isOpening)) {
      wait(TICK_MILLIS);
    }
    reconciler.reconcile();
  }

  public Notices notices() {
    return reconciler.notices;
  }

  public synchronized List<SourceStatus> statuses() {
    return reconciler.slots.values().stream().map(reconciler::status).toList();
  }

  /** Why configurations and kinds are not in use. */
  public synchronized List<String> problems() {
    return reconciler.declared.problems();
  }

  /** Closes every source, after its calls have finished. */
  public synchronized void close() throws InterruptedException {
    reconciler.closed = true;
    changed();
    await(() -> reconciler.declared.offers.stream().allMatch(Offer::isIdle), closingTime());
  }

  private Duration closingTime() {
    return settings.get().millis(Setting.STOP_TIMEOUT_MS).plus(Opening.TIME_TO_END);
  }

  private void changed() {
    reconciler.reconcile();
    notifyAll();
  }

  private synchronized void change(Runnable change) {
    change.run();
    changed();
  }

  private static long after(Duration time) {
    return System.nanoTime() + time.toNanos();
  }

  private void await(BooleanSupplier done, Duration patience) throws InterruptedException {
    long deadline = after(patience);
    while (!done.getAsBoolean() && deadline - System.nanoTime() > 0) {
      wait(TICK_MILLIS);
    }
  }
}
