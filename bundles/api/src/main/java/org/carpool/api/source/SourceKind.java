package org.carpool.api.source;

import java.util.Set;
import org.osgi.annotation.versioning.ConsumerType;

/**
 * The one service that a source bundle registers. The agent opens a source of this kind for each
 * file {@code etc/carpool.KIND-NAME.cfg}.
 *
 * <p>When a file changes, the new source is opened while the old one still serves, and the old one
 * is closed only if that worked. When the service leaves, its sources finish their calls and are
 * closed before the bundle stops. An {@link #open} that failed is tried again later.
 */
@ConsumerType
public interface SourceKind {
  /** The KIND in the file's name: lower-case letters, digits and underscores. */
  String name();

  /** The configuration keys that {@link #open} reads. A file with any other key is refused. */
  default Set<String> keys() {
    return Set.of();
  }

  /**
   * Opens a source, on a thread of its own; it may take long. The message of an exception becomes
   * the reason that users see.
   */
  Source open(SourceConfig config) throws Exception;
}
