package org.carpool.api.source;

import java.util.Arrays;
import java.util.Objects;
import java.util.stream.Collectors;
import org.carpool.api.CarpoolException;
import org.carpool.api.Type;
import org.carpool.api.Values;
import org.jspecify.annotations.Nullable;

/**
 * The immutable arguments of a call. Two calls are identical if their arguments are equal as Java
 * objects, so {@link CodeCall#canonical} should give each value one spelling.
 */
public final class Arguments {
  private final @Nullable Object[] values;
  private final long unordered;
  private final @Nullable Premise premise;

  private Arguments(@Nullable Object[] values, long unordered, @Nullable Premise premise) {
    this.premise = premise;
    this.values = values;
    this.unordered = unordered;
  }

  /** Makes arguments from a copy of at most 64 values, each passed through {@link Values#of}. */
  public static Arguments of(@Nullable Object... values) {
    if (values.length > Long.SIZE) {
      throw new IllegalArgumentException("a call takes at most " + Long.SIZE + " arguments");
    }
    @Nullable Object[] copy = new Object[values.length];
    for (int i = 0; i < copy.length; i++) {
      copy[i] = Values.of(values[i]);
    }
    return new Arguments(copy, 0, null);
  }

  /**
   * These arguments, with one marked as a value that the source orders otherwise than the engine
   * does. No {@code <} in an invariant holds of it.
   */
  public Arguments unordered(int position) {
    return new Arguments(
        values, unordered | 1L << Objects.checkIndex(position, values.length), premise);
  }

  /** These arguments with another value at one position. Marks and premise stay. */
  public Arguments with(int position, @Nullable Object value) {
    @Nullable Object[] changed = values.clone();
    changed[position] = Values.of(value);
    return new Arguments(changed, unordered, premise);
  }

  /** These arguments, as they were understood under a premise. */
  public Arguments under(Premise assumed) {
    return new Arguments(values, unordered, assumed);
  }

  /** What {@link #under} was given, if anything. */
  public @Nullable Premise premise() {
    return premise;
  }

  public boolean isOrdered(int position) {
    return (unordered & 1L << position) == 0;
  }

  public int size() {
    return values.length;
  }

  public @Nullable Object get(int position) {
    return values[position];
  }

  /** An argument that has to be text. */
  public String text(int position) {
    return (String) typed(position, Type.TEXT);
  }

  /** An argument that has to be an integer. */
  public long integer(int position) {
    return (Long) typed(position, Type.INTEGER);
  }

  /** An argument that has to be a number. */
  public Number number(int position) {
    return (Number) typed(position, Type.DECIMAL);
  }

  private Object typed(int position, Type type) {
    Object value = values[position];
    if (value == null) {
      throw CarpoolException.badArgument("expected " + type.phrase() + ", not null");
    }
    return type.admits(value) ? value : type.convert(value);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Arguments that
        && unordered == that.unordered
        && Objects.equals(premise, that.premise)
        && Arrays.equals(values, that.values);
  }

  @Override
  public int hashCode() {
    int hash = 0;
    for (Object value : values) {
      // A small factor would make the ranges (a, b) and (a + 1, b - 31) collide.
      hash = 92821 * hash + Objects.hashCode(value);
    }
    return hash;
  }

  @Override
  public String toString() {
    return Arrays.stream(values).map(Values::print).collect(Collectors.joining(", ", "(", ")"));
  }
}
