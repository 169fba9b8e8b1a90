package org.carpool.api.source;

import org.jspecify.annotations.Nullable;
import org.osgi.annotation.versioning.ConsumerType;

/**
 * Calls that differ from one example in a single argument, their key. All their other arguments are
 * resolved already, and they have the example's schema, batch group and estimate.
 */
@ConsumerType
@FunctionalInterface
public interface Lookup {
  /**
   * The key as {@link CodeCall#canonical} would leave it.
   *
   * @param key already converted to the type in the signature
   * @return null if its call is unlike the example; it then goes through {@code canonical}
   */
  @Nullable Object canonical(Object key);
}
