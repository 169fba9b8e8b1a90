package org.carpool.core.agent.source;

import org.carpool.api.CarpoolException;
import org.carpool.api.Values;
import org.carpool.api.source.SourceKind;

/** A kind of source, as one start of one bundle offers it. */
public final class Offer {
  final SourceKind kind;
  final String name;
  final String bundle;
  final long bundleId;

  /** How many of its sources are opening, open or closing. Guarded by the lock of the sources. */
  int users;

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
}
