package org.carpool.core.agent.front;

import java.util.List;
import java.util.Locale;
import org.carpool.api.source.Signature;
import org.jspecify.annotations.Nullable;

/**
 * What is known of a source at one moment.
 *
 * @param reason why it is not ready; of a ready one, why a later change to it was not taken
 * @param bundle the name and version of the bundle that offers its kind
 * @param invariants those that the source declares, in their language
 */
public record SourceStatus(
    String name,
    String kind,
    State state,
    @Nullable String reason,
    @Nullable String bundle,
    List<Signature> functions,
    List<String> invariants) {

  /** Users see the lower-case name. */
  public enum State {
    READY,
    /** It is being opened or replaced, and requests wait for it briefly. */
    OPENING,
    /** No bundle offers its kind. */
    WAITING,
    /** It is open, but cannot answer now. */
    UNHEALTHY,
    /** It could not be opened, and is tried again. */
    FAILED;

    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT);
    }
  }
}
