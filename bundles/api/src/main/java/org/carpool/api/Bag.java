package org.carpool.api;

import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * A set value: immutable, with repeated elements kept so that counts and sums are right. The order
 * of the elements means nothing, and differs from run to run.
 */
public final class Bag {
  private final @Nullable Object[] elements;
  private int hash;

  private Bag(@Nullable Object[] elements) {
    this.elements = elements;
  }

  /** Makes a bag from a copy of the elements, each passed through {@link Values#of}. */
  public static Bag of(Collection<?> elements) {
    return new Bag(elements.stream().map(Values::of).toArray());
  }

  public int size() {
    return elements.length;
  }

  /** The elements, in no promised order. */
  public List<@Nullable Object> elements() {
    return Collections.unmodifiableList(Arrays.asList(elements));
  }

  /** The elements in the order of {@link Values#compare}, which is the same for equal bags. */
  public List<@Nullable Object> sortedElements() {
    return Arrays.asList(sorted());
  }

  @Nullable Object[] sorted() {
    @Nullable Object[] sorted = elements.clone();
    Arrays.sort(sorted, Values::compare);
    return sorted;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Bag that
        && hashCode() == that.hashCode()
        && (Arrays.equals(elements, that.elements) || Values.compare(this, that) == 0);
  }

  @Override
  public int hashCode() {
    int result = hash;
    if (result == 0) {
      for (Object element : elements) {
        result += Values.hash(element);
      }
      hash = result;
    }
    return result;
  }

  @Override
  public String toString() {
    return sortedElements().stream().map(Values::print).collect(Collectors.joining(", ", "[", "]"));
  }
}
