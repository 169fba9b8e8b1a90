package org.carpool.api;

import org.osgi.annotation.versioning.ConsumerType;

/**
 * The order of values that travel as text but are none, such as intervals: "9 days" is less than
 * "10 days". A field that has one is ordered by it in {@code ag:min}, {@code ag:max} and a
 * request's {@code < <= > >=}. Equality, filters and hints still go by the text.
 *
 * <p>Two fields can be compared if their orders are equal. {@code toString()} names the type.
 */
@ConsumerType
public interface TextOrder {
  /**
   * What the text is sorted by: a value that {@link Values#compare} orders.
   *
   * @throws CarpoolException if the text spells no value of the type
   */
  Object key(String text);

  /** False if only the source can order such values. Ordering them is then an error. */
  default boolean isKnown() {
    return true;
  }
}
