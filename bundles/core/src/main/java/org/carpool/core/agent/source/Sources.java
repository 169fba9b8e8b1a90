package org.carpool.core.agent.source;

import static java.util.Objects.requireNonNull;

import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.carpool.core.agent.config.Secrets;
import org.carpool.core.agent.front.Setting;
import org.carpool.core.agent.front.Settings;
import org.carpool.core.agent.front.SourceStatus;
import org.carpool.core.agent.front.SourceStatus.State;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Opens, replaces and closes sources until they match their definitions and the kinds on offer. A
 * source's own code never runs under this object's lock, so one that hangs holds up no other.
 */
public final class Sources {
  private static final Logger LOG = LoggerFactory.getLogger(Sources.class);
  private static final long TICK_MILLIS = 100;

  /** How long requests wait for a kind that has left, since an update looks the same at first. */
  private static final Duration RETURN_OF_KIND = Duration.ofSeconds(5);

  /** How long a started bundle may take to register its kind. */
  private static final Duration ARRIVAL_OF_KIND = Duration.ofSeconds(1);

  private final Path home;
  private final Secrets secrets;
  private final Supplier<Settings> settings;
  private final Consumer<Roster> publisher;
  private final Notices notices = new Notices();
  private final List<Definition> definitions = new ArrayList<>();
  private final List<Offer> offers = new ArrayList<>();
  private final Map<String, Slot> slots = new TreeMap<>();
  private final List<OpenSource> leaving = new ArrayList<>();
  private @Nullable Roster published;
  private boolean held = true;
  private boolean closed;

  /** Nothing is opened before the first {@link #release}. */
  public Sources(
      Path home, Secrets secrets, Supplier<Settings> settings, Consumer<Roster> publisher) {
    this.home = home;
    this.secrets = secrets;
    this.settings = settings;
    this.publisher = publisher;
  }

  /** Starts the thread that retries failed sources and probes unhealthy ones. */
  public void start() {
    Threads.named("sources", this::tick).start();
  }

  private synchronized void tick() {
    try {
      while (!closed) {
        if (reconcile()) {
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
    int position = position(definition.kind, definition.name);
    if (position < 0) {
      definitions.add(definition);
    } else {
      definitions.set(position, definition);
    }
    changed();
  }

  public synchronized void undefine(String kind, String name) {
    int position = position(kind, name);
    if (position >= 0) {
      definitions.remove(position);
      changed();
    }
  }

  private int position(String kind, String name) {
    return IntStream.range(0, definitions.size())
        .filter(i -> definitions.get(i).kind.equals(kind) && definitions.get(i).name.equals(name))
        .findFirst()
        .orElse(-1);
  }

  /** Adds a kind. Of two with one name, the first is used for as long as it stays. */
  public synchronized void offer(Offer offer) {
    offers.add(offer);
    changed();
  }

  /** Removes a kind, and blocks until its sources have finished their calls and are closed. */
  public synchronized void withdraw(Offer offer) throws InterruptedException {
    List<Slot> affected = slots.values().stream().filter(slot -> offerFor(slot) == offer).toList();
    offers.remove(offer);
    Duration patience = closingTime();
    affected.forEach(Slot::startAfresh);
    affected.forEach(slot -> slot.expectedUntil = after(patience));
    changed();
    await(() -> closed || offer.isIdle(), patience);
    affected.forEach(slot -> slot.expectedUntil = after(RETURN_OF_KIND));
  }

  /**
   * Opens nothing until {@link #release}, since bundles are about to change.
   *
   * @param bundleIds those that will stop; requests for their sources wait until {@link #endTrial}
   */
  public synchronized void hold(Set<Long> bundleIds) {
    held = true;
    for (Slot slot : slots.values()) {
      slot.onTrial |=
          state(slot) == State.READY
              && slot.open != null
              && bundleIds.contains(slot.open.offer.bundleId);
    }
  }

  /** Opens what the changed bundles now allow. */
  public synchronized void release() {
    held = false;
    for (Slot slot : slots.values()) {
      slot.retryNow();
      if (published == null || published.coming().contains(slot.definition.name)) {
        slot.expectedUntil = after(ARRIVAL_OF_KIND);
      }
    }
    changed();
  }

  /** Waits for the sources whose bundle was replaced, and tells why one did not open again. */
  public synchronized Optional<String> awaitTrial() throws InterruptedException {
    while (!closed && slots.values().stream().anyMatch(slot -> slot.onTrial && isOpening(slot))) {
      wait(TICK_MILLIS);
    }
    return slots.values().stream()
        .filter(slot -> slot.onTrial && slot.open == null)
        .map(slot -> status(slot).reason())
        .filter(Objects::nonNull)
        .findFirst();
  }

  public synchronized void endTrial() {
    slots.values().forEach(slot -> slot.onTrial = false);
    changed();
  }

  /** Waits until every source is ready or has failed. */
  public synchronized void awaitSettled() throws InterruptedException {
    while (!closed && slots.values().stream().anyMatch(this::isOpening)) {
      wait(TICK_MILLIS);
    }
    reconcile();
  }

  public Notices notices() {
    return notices;
  }

  public synchronized List<SourceStatus> statuses() {
    return slots.values().stream().map(this::status).toList();
  }

  /** Why configurations and kinds are not in use. */
  public synchronized List<String> problems() {
    List<String> problems = new ArrayList<>();
    for (Definition definition : definitions) {
      Slot slot = slots.get(definition.name);
      definition.unusableName().ifPresent(problems::add);
      if (slot != null && slot.definition != definition) {
        problems.add(definition.file() + ": " + slot.definition.file() + " already has that name");
      }
    }
    Map<String, Offer> first = new HashMap<>();
    for (Offer offer : offers) {
      Offer earlier = first.putIfAbsent(offer.name, offer);
      if (earlier != null) {
        problems.add(
            "bundle %s: %s already offers the kind \"%s\""
                .formatted(offer.bundle, earlier.bundle, offer.name));
      }
    }
    return problems;
  }

  /** Closes every source, after its calls have finished. */
  public synchronized void close() throws InterruptedException {
    closed = true;
    changed();
    await(() -> offers.stream().allMatch(Offer::isIdle), closingTime());
  }

  private Duration closingTime() {
    return settings.get().millis(Setting.STOP_TIMEOUT_MS).plus(Opening.TIME_TO_END);
  }

  private void changed() {
    reconcile();
    notifyAll();
  }

  /** Takes every step that is due, and tells whether requests now see other sources. */
  private boolean reconcile() {
    Map<String, Definition> wanted = new HashMap<>();
    definitions.stream()
        .filter(definition -> !closed && definition.unusableName().isEmpty())
        .forEach(definition -> wanted.putIfAbsent(definition.name, definition));
    for (Slot slot : List.copyOf(slots.values())) {
      if (!wanted.containsKey(slot.definition.name)) {
        slots.remove(slot.definition.name);
        replace(slot, null);
        Optional.ofNullable(slot.opening).ifPresent(Opening::cancel);
      }
    }
    wanted.forEach(
        (name, definition) ->
            advance(slots.computeIfAbsent(name, n -> new Slot(definition)), definition));
    boolean changed = publish();
    // Only now that no new request can find them.
    leaving.forEach(this::retire);
    leaving.clear();
    return changed;
  }

  private void advance(Slot slot, Definition definition) {
    if (slot.definition != definition) {
      slot.definition = definition;
      slot.startAfresh();
    }
    if (slot.open != null && !offers.contains(slot.open.offer)) {
      replace(slot, null);
    }
    Offer offer = offerFor(slot);
    Opening attempt = slot.opening;
    if (attempt != null) {
      Duration limit = settings.get().millis(Setting.OPEN_TIMEOUT_MS);
      if (attempt.definition != definition || attempt.offer != offer || attempt.isCancelled()) {
        attempt.cancel();
        slot.opening = attempt.isAbandoned() ? null : attempt;
      } else if (Duration.ofNanos(System.nanoTime() - attempt.progressAt).compareTo(limit) > 0) {
        attempt.cancel();
        String reason = "opening made no progress for %s ms; %s sets that limit";
        fail(
            slot, attempt, reason.formatted(limit.toMillis(), Setting.OPEN_TIMEOUT_MS.key()), null);
      }
    }
    if (offer != null && !held && slot.wantsOpening()) {
      Opening next = new Opening(definition, offer);
      slot.opening = next;
      offer.attempts.add(next);
      Threads.named("open-" + definition.name, () -> open(slot, next)).start();
    }
    if (slot.open != null) {
      slot.open.probeIfDue(secrets);
    }
  }

  private void open(Slot slot, Opening attempt) {
    // Libraries look for their plug-ins and resources there.
    Thread.currentThread().setContextClassLoader(attempt.offer.kind.getClass().getClassLoader());
    try {
      opened(slot, attempt, attempt.run(home, secrets, notices));
    } catch (Exception | Error e) {
      notOpened(slot, attempt, secrets.reason(e), e);
    }
  }

  private synchronized void opened(Slot slot, Opening attempt, OpenSource source) {
    attempt.offer.sources.add(source);
    if (end(slot, attempt)) {
      LOG.info("Opened the source {} with {}", attempt.definition.name, attempt.offer.bundle);
      replace(slot, source);
      slot.startAfresh();
    } else {
      leaving.add(source);
    }
    changed();
  }

  private synchronized void notOpened(Slot slot, Opening attempt, String reason, Throwable fault) {

    if (end(slot, attempt)) {
      fail(slot, attempt, reason, fault);
    }
    changed();
  }

  /** Frees the slot for another attempt, and tells whether this one's outcome still counts. */
  private static boolean end(Slot slot, Opening attempt) {
    attempt.offer.attempts.remove(attempt);
    if (slot.opening == attempt) {
      slot.opening = null;
    }
    return !attempt.isCancelled();
  }

  private static void fail(Slot slot, Opening attempt, String reason, @Nullable Throwable fault) {
    if (slot.fail(reason, attempt)) {
      LOG.warn("The source {} did not open: {}", attempt.definition.name, slot.failure, fault);
    }
  }

  private void replace(Slot slot, @Nullable OpenSource source) {
    if (slot.open != null) {
      leaving.add(slot.open);
    }
    slot.open = source;
  }

  private void retire(OpenSource source) {
    Duration patience = settings.get().millis(Setting.STOP_TIMEOUT_MS);
    Threads.named(
            "close-" + source.definition.name,
            () -> {
              source.close(patience);
              synchronized (this) {
                source.offer.sources.remove(source);
                notifyAll();
              }
            })
        .start();
  }

  private boolean publish() {
    Roster roster =
        new Roster(new ArrayList<>(), new TreeSet<>(), new TreeMap<>(), new TreeMap<>());
    slots.forEach(
        (name, slot) -> {
          if (slot.open != null) {
            roster.live().add(slot.open.live);
            if (Double.isFinite(slot.open.rate)) {
              roster.callsPerSecond().put(name, (int) Math.max(1, slot.open.rate));
            }
          } else if (slot.onTrial || isOpening(slot)) {
            roster.coming().add(name);
          } else {
            roster.failed().put(name, requireNonNull(status(slot).reason()));
          }
        });
    if (roster.equals(published)) {
      return false;
    }
    published = roster;
    publisher.accept(roster);
    return true;
  }

  private @Nullable Offer offerFor(Slot slot) {
    return offers.stream()
        .filter(offer -> offer.name.equals(slot.definition.kind))
        .findFirst()
        .orElse(null);
  }

  private State state(Slot slot) {
    boolean expected =
        held && (published == null || !published.failed().containsKey(slot.definition.name));
    return slot.state(expected || offerFor(slot) != null);
  }

  private boolean isOpening(Slot slot) {
    return state(slot) == State.OPENING;
  }

  private SourceStatus status(Slot slot) {
    return slot.status(
        state(slot), offers.stream().map(offer -> offer.name).collect(Collectors.toSet()));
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
