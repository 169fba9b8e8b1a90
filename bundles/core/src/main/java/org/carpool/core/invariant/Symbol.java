package org.carpool.core.invariant;

import java.util.Objects;
import org.carpool.api.Values;
import org.jspecify.annotations.Nullable;

/** A numbered variable, or a constant. Numbers are equal by value. */
final class Symbol {
  private final int number;
  private final @Nullable Object value;

  private Symbol(int number, @Nullable Object value) {
    this.number = number;
    this.value = value;
  }

  static Symbol variable(int number) {
    return new Symbol(number, null);
  }

  static Symbol constant(@Nullable Object value) {
    return new Symbol(-1, value instanceof Number exact ? Values.key(exact) : value);
  }

  boolean isVariable() {
    return number >= 0;
  }

  boolean isNull() {
    return number < 0 && value == null;
  }

  /** A variable's number. */
  int number() {
    return number;
  }

  /** A constant's value. */
  @Nullable Object value() {
    return value;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return this == other
        || (other instanceof Symbol that
            && number == that.number
            && (number >= 0 || Objects.equals(value, that.value)));
  }

  @Override
  public int hashCode() {
    return number >= 0 ? number : Objects.hashCode(value);
  }

  @Override
  public String toString() {
    return number >= 0 ? "V" + number : Values.print(value);
  }
}
