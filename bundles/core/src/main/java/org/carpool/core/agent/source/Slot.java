package org.carpool.core.agent.source;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.carpool.api.Names;
import org.carpool.core.agent.front.SourceStatus;
import org.carpool.core.agent.front.SourceStatus.State;
import org.carpool.core.syntax.Invariant;
import org.jspecify.annotations.Nullable;

/** What should stand under one source's name, and what does. Guarded by the lock of the sources. */
final class Slot {
  private static final long FIRST_PAUSE = TimeUnit.MILLISECONDS.toNanos(500);
  private static final long LONGEST_PAUSE = TimeUnit.SECONDS.toNanos(5);

  Definition definition;
  @Nullable OpenSource open;
  @Nullable Opening opening;

  /** Why the latest definition is not open. */
  @Nullable String failure;

  /** Until when requests wait for a bundle to offer the kind. */
  long expectedUntil = System.nanoTime();

  /** Whether its bundle is being replaced, so that a failure is not yet final. */
  boolean onTrial;

  private long retryAt = System.nanoTime();
  private long pause = FIRST_PAUSE;

  Slot(Definition definition) {
    this.definition = definition;
  }

  /** Forgets the failure, since what caused it has changed. */
  void startAfresh() {
    failure = null;
    retryNow();
  }

  void retryNow() {
    retryAt = System.nanoTime();
    pause = FIRST_PAUSE;
  }

  /**
   * Notes a failure, and tells whether its reason is new. A slow attempt is repeated less often.
   */
  boolean fail(String reason, Opening attempt) {
    String earlier = failure;
    failure = reason.startsWith(definition.file()) ? reason : definition.file() + ": " + reason;
    long now = System.nanoTime();
    retryAt = now + Math.max(pause, Math.min(2 * (now - attempt.startedAt), 12 * LONGEST_PAUSE));
    pause = Math.min(2 * pause, LONGEST_PAUSE);
    return !failure.equals(earlier);
  }

  boolean wantsOpening() {
    return opening == null
        && (open == null || open.definition != definition)
        && System.nanoTime() - retryAt >= 0;
  }

  /** The state, given whether a bundle offers the kind or is about to. */
  State state(boolean offered) {
    if (open != null) {
      return open.illness() == null ? State.READY : State.UNHEALTHY;
    } else if (!offered) {
      return System.nanoTime() - expectedUntil < 0 ? State.OPENING : State.WAITING;
    }
    return failure == null ? State.OPENING : State.FAILED;
  }

  SourceStatus status(State state, Set<String> kinds) {
    String reason =
        switch (state) {
          case READY ->
              failure == null
                  ? requireNonNull(open).warning()
                  : failure + " (the earlier configuration stays in use)";
          case UNHEALTHY -> requireNonNull(open).illness();
          case FAILED -> failure;
          case OPENING ->
              Objects.requireNonNullElse(
                  opening == null ? "waiting for its bundle" : opening.progress, "being opened");
          case WAITING ->
              "%s: %s A kind comes with its bundle, in deploy/."
                  .formatted(definition.file(), Names.unknown(definition.kind, kinds, "kind"));
        };
    if (open == null) {
      return new SourceStatus(
          definition.name, definition.kind, state, reason, null, List.of(), List.of());
    }
    return new SourceStatus(
        definition.name,
        open.definition.kind,
        state,
        reason,
        open.offer.bundle,
        open.live.signatures(),
        open.live.invariants().stream().map(Invariant::toString).toList());
  }
}
