package org.carpool.api;

import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.util.Locale;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The types of values, and the Java classes that carry them. Null belongs to every type. */
public enum Type {
  /** {@link Boolean}. */
  BOOLEAN,
  /** {@link Long}. */
  INTEGER,
  /**
   * Any number: {@link Long}, {@link BigDecimal} or {@link Double}. A finite double stands for the
   * decimal that it prints as, so {@code 0.1d} equals {@code 0.1}.
   */
  DECIMAL,
  /** {@link String}. */
  TEXT,
  /** {@link LocalDate}, whose {@code MIN} and {@code MAX} stand for the infinities. */
  DATE,
  /** {@link LocalDateTime}, with infinities likewise; or {@link Instant} for one with a zone. */
  TIMESTAMP,
  /** {@link Row}. */
  RECORD,
  /** {@link Bag}. */
  SET,
  /** Any of the others; also the type of null. */
  ANY;

  private static final Pattern NUMBER =
      Pattern.compile("[+-]?(\\d{1,1000}(\\.\\d{0,1000})?|\\.\\d{1,1000})([eE][+-]?\\d{1,3})?");

  /** The narrowest type of a value; {@link #ANY} for null and for what is no value. */
  public static Type of(@Nullable Object value) {
    if (value instanceof Long) {
      return INTEGER;
    } else if (value instanceof String) {
      return TEXT;
    } else if (value instanceof BigDecimal || value instanceof Double) {
      return DECIMAL;
    } else if (value instanceof LocalDateTime || value instanceof Instant) {
      return TIMESTAMP;
    } else if (value instanceof LocalDate) {
      return DATE;
    } else if (value instanceof Boolean) {
      return BOOLEAN;
    } else if (value instanceof Row) {
      return RECORD;
    }
    return value instanceof Bag ? SET : ANY;
  }

  /** The widest type whose values compare with this one's as they are. */
  public Type family() {
    return this == INTEGER ? DECIMAL : this == DATE ? TIMESTAMP : this;
  }

  /**
   * Converts a value to this type without loss, and to one spelling: {@code "9"}, {@code 9.0} and
   * {@code 9} give the same number. A date is its midnight. Nothing is converted to text.
   *
   * @throws CarpoolException {@code bad_argument} if that cannot be done
   */
  public Object convert(Object value) {
    Object converted =
        switch (this) {
          case INTEGER, DECIMAL -> number(value);
          case DATE, TIMESTAMP -> moment(value);
          default -> value;
        };
    if (!admits(converted)) {
      throw CarpoolException.badArgument("expected " + phrase() + ", not " + Values.print(value));
    }
    return converted;
  }

  /** Whether a field of this type can hold the value as it is. */
  public boolean admits(@Nullable Object value) {
    Type actual = of(value);
    return value == null || this == ANY || actual == this || (this == DECIMAL && actual == INTEGER);
  }

  /** The type as it is named in a sentence, such as "an integer". */
  public String phrase() {
    return switch (this) {
      case INTEGER -> "an integer";
      case DECIMAL -> "a number";
      case TEXT -> "text";
      case ANY -> "any value";
      default -> "a " + name().toLowerCase(Locale.ROOT);
    };
  }

  private static Object number(Object value) {
    if (value instanceof String text && NUMBER.matcher(text.strip()).matches()) {
      return Numbers.canonical(new BigDecimal(text.strip()));
    }
    return value instanceof Number number ? Numbers.canonical(number) : value;
  }

  private Object moment(Object value) {
    Object moment = value instanceof String text ? Moments.parse(text) : value;
    if (this == TIMESTAMP && moment instanceof LocalDate date) {
      return Moments.local(date);
    }
    if (this == DATE
        && moment instanceof LocalDateTime time
        && time.equals(Moments.local(time.toLocalDate()))) {
      return time.toLocalDate();
    }
    return moment;
  }
}
