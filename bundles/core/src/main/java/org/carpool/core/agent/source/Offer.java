package org.carpool.core.agent.source;

import java.util.HashSet;
import java.util.Set;
import org.carpool.api.CarpoolException;
import org.carpool.api.Values;
import org.carpool.api.source.SourceKind;

/** A kind of source, as one start of one bundle offers it. */
public final class Offer {
  final SourceKind kind;
  final String name;
  final String bundle;
  final long bundleId;

  /**
   * Its sources that are open or closing. Guarded, like the attempts, by the lock of the sources.
   */
  final Set<OpenSource> sources = new HashSet<>();

  final Set<Opening> attempts = new HashSet<>();

  /**
   * Describes an offer.
   *
   * @param bundle the bundle's name and version, for messages
   * @throws CarpoolException if no file could name the kind
   */
  public Offer(SourceKind kind, String bundle, long bundleId) {
    this.kind = kind;
    this.name = String.valueOf(kind.name());
    this.bundle = bundle;
    this.bundleId = bundleId;
    if (kind.name() == null || !name.matches("[a-z0-9_]+")) {
      throw CarpoolException.badArgument(
          "the name of its kind, %s, has to be lower-case letters, digits and underscores"
              .formatted(Values.print(kind.name())));
    }
  }

  /** Whether nothing of it runs any more that is worth waiting for. */
  boolean isIdle() {
    return sources.isEmpty() && attempts.stream().allMatch(Opening::isAbandoned);
  }
}
