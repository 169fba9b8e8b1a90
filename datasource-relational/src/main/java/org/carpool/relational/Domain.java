package org.carpool.relational;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.RoundingMode;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.Year;
import java.time.ZoneOffset;
import java.time.temporal.ChronoField;
import org.carpool.api.CarpoolException;
import org.carpool.api.Type;
import org.carpool.api.Values;
import org.jspecify.annotations.Nullable;

/** The values that a column can be compared with, and how the database compares them. */
sealed interface Domain {
  /** The type of the column's field. */
  Type type();

  /**
   * The one spelling of what the database would take the value for, were it a literal.
   *
   * @throws CarpoolException {@code bad_argument} if it cannot be compared with the column
   */
  Object canonical(Object value);

  /** How far the database's comparison with a canonical value is the engine's. */
  default Agreement agreement(Object value) {
    return Agreement.ORDER;
  }

  /**
   * A condition that keeps the same rows, with a value that the column's type can hold: the same
   * object if it already has one, and null if no row can pass.
   */
  default @Nullable Condition fit(Condition condition) {
    return condition;
  }

  /** Whether the column may hold NaN, which the database then puts above every number. */
  default boolean holdsNan() {
    return false;
  }

  /** Whether all filters that were right for the other domain are right for this one. */
  default boolean agreesLike(Domain other) {
    if (this instanceof Text now && other instanceof Text before) {
      return now.agreement.compareTo(before.agreement) >= 0;
    }
    return equals(other) || (this instanceof Fixed && other instanceof Fixed);
  }

  /** Numbers with a fixed count of decimal places, between two limits. */
  record Fixed(int scale, Number min, Number max) implements Domain {
    static final Fixed LONG = new Fixed(0, Long.MIN_VALUE, Long.MAX_VALUE);

    static Fixed decimal(int precision, int scale) {
      BigDecimal max =
          new BigDecimal(BigInteger.TEN.pow(precision).subtract(BigInteger.ONE), scale);
      return new Fixed(scale, max.negate(), max);
    }

    @Override
    public Type type() {
      return max instanceof Long ? Type.INTEGER : Type.DECIMAL;
    }

    @Override
    public Object canonical(Object value) {
      return value instanceof Long ? value : Type.DECIMAL.convert(value);
    }

    @Override
    public @Nullable Condition fit(Condition condition) {
      Object value = condition.operand();
      if (Values.compare(value, min) < 0 || Values.compare(value, max) > 0) {
        return condition.outside(min, max);
      }
      if (value instanceof BigDecimal decimal && decimal.scale() > scale) {
        return condition.between(
            canonical(decimal.setScale(scale, RoundingMode.FLOOR)),
            canonical(decimal.setScale(scale, RoundingMode.CEILING)),
            min);
      }
      return condition;
    }
  }

  /**
   * Numbers of any precision.
   *
   * @param special whether the database takes NaN and the infinities as values
   */
  record Decimal(boolean special, boolean holdsNan) implements Domain {
    @Override
    public Type type() {
      return Type.DECIMAL;
    }

    @Override
    public Object canonical(Object value) {
      return number(value, special);
    }
  }

  /** Binary floating point, to which the database rounds a constant. */
  record Floating(Agreement agreement, boolean special, boolean holdsNan) implements Domain {
    @Override
    public Type type() {
      return Type.DECIMAL;
    }

    @Override
    public Object canonical(Object value) {
      Number number = value instanceof Double real && special ? real : number(value, special);
      double rounded = number.doubleValue();
      if (number instanceof BigDecimal && (rounded == 0 || Double.isInfinite(rounded))) {
        throw CarpoolException.badArgument(
            Values.print(value) + " is out of range for floating point");
      }
      // Adding zero turns -0.0 into 0.0.
      return rounded + 0.0;
    }

    @Override
    public Agreement agreement(Object value) {
      return agreement;
    }
  }

  /** Dates. One is compared with a timestamp as its midnight. */
  record Days(LocalDate min, LocalDate max) implements Domain {
    static final Days STANDARD = new Days(LocalDate.of(1, 1, 1), LocalDate.of(9999, 12, 31));

    @Override
    public Type type() {
      return Type.DATE;
    }

    @Override
    public Object canonical(Object value) {
      LocalDateTime time = inUtc(value);
      return time.toLocalTime().equals(LocalTime.MIDNIGHT) ? time.toLocalDate() : time;
    }

    @Override
    public @Nullable Condition fit(Condition condition) {
      Object value = condition.operand();
      if (Values.compare(value, min) < 0 || Values.compare(value, max) > 0) {
        return condition.outside(min, max);
      }
      return value instanceof LocalDateTime time
          ? condition.between(time.toLocalDate(), time.toLocalDate().plusDays(1), min)
          : condition;
    }
  }

  /** Timestamps. Where one side has a zone and the other has none, that one is in UTC. */
  enum Times implements Domain {
    /** PostgreSQL's, which rounds a constant, and has both infinities. */
    MICROSECONDS,
    /** Derby's. */
    NANOSECONDS,
    /** Those of a database that may round a fraction of a second in its own way. */
    SECONDS;

    private static final LocalDateTime MIN = Days.STANDARD.min().atStartOfDay();
    private static final LocalDateTime MAX = Days.STANDARD.max().atTime(LocalTime.MAX);

    @Override
    public Type type() {
      return Type.TIMESTAMP;
    }

    @Override
    public Object canonical(Object value) {
      LocalDateTime time = inUtc(value);
      int nanos = time.get(ChronoField.NANO_OF_SECOND);
      if (this == MICROSECONDS && nanos % 1000 != 0 && time.getYear() < Year.MAX_VALUE) {
        return time.withNano(0).plusNanos(1000 * (long) Math.rint(nanos / 1e9 * 1e6));
      }
      return time;
    }

    @Override
    public Agreement agreement(Object value) {
      return this == SECONDS && ((LocalDateTime) value).get(ChronoField.NANO_OF_SECOND) != 0
          ? Agreement.NONE
          : Agreement.ORDER;
    }

    @Override
    public @Nullable Condition fit(Condition condition) {
      int year = ((LocalDateTime) condition.operand()).getYear();
      return this == MICROSECONDS || (year >= MIN.getYear() && year <= MAX.getYear())
          ? condition
          : condition.outside(MIN, MAX);
    }
  }

  /**
   * Text, and every type that is read as its text.
   *
   * @param padded whether the database fills the shorter side with spaces, and orders by UTF-16
   */
  record Text(Agreement agreement, boolean padded) implements Domain {
    @Override
    public Type type() {
      return Type.TEXT;
    }

    @Override
    public Object canonical(Object value) {
      String text = (String) Type.TEXT.convert(value);
      int end = text.length();
      if (padded) {
        while (end > 0 && text.charAt(end - 1) == ' ') {
          end--;
        }
        return text.substring(0, end);
      }
      for (int i = 0; i < end; ) {
        int point = text.codePointAt(i);
        if (point == 0 || (point >= Character.MIN_SURROGATE && point <= Character.MAX_SURROGATE)) {
          throw CarpoolException.badArgument(
              "the database's text cannot hold the character U+%04X".formatted(point));
        }
        i += Character.charCount(point);
      }
      return text;
    }

    @Override
    public Agreement agreement(Object value) {
      return padded ? agreement.atMost(whenPadded((String) value)) : agreement;
    }

    /** How far a padding database agrees with the engine, if it meets this text. */
    static Agreement whenPadded(String text) {
      if (text.endsWith(" ")) {
        return Agreement.LOOSE_EQUALITY;
      }
      for (int i = 0; i < text.length(); i++) {
        if (text.charAt(i) < ' ' || Character.isSurrogate(text.charAt(i))) {
          return Agreement.EQUALITY;
        }
      }
      return Agreement.ORDER;
    }
  }

  /** That of a loaded column whose cells were all empty. It takes any value, and no row passes. */
  enum Nothing implements Domain {
    INSTANCE;

    @Override
    public Type type() {
      return Type.ANY;
    }

    @Override
    public Object canonical(Object value) {
      return value;
    }

    @Override
    public Agreement agreement(Object value) {
      return Agreement.NONE;
    }

    @Override
    public @Nullable Condition fit(Condition condition) {
      return null;
    }
  }

  /** Booleans. */
  enum Truth implements Domain {
    BOOLEAN;

    @Override
    public Type type() {
      return Type.BOOLEAN;
    }

    @Override
    public Object canonical(Object value) {
      if (value instanceof String text
          && (text.equalsIgnoreCase("true") || text.equalsIgnoreCase("false"))) {
        return Boolean.valueOf(text);
      }
      return Type.BOOLEAN.convert(value);
    }
  }

  private static Number number(Object value, boolean special) {
    if (special && value instanceof String text && text.matches("NaN|-?Infinity")) {
      return Double.valueOf(text);
    }
    Number number = (Number) Type.DECIMAL.convert(value);
    if (number instanceof Double && !special) {
      throw CarpoolException.badArgument("the database has no number " + number);
    }
    return number;
  }

  private static LocalDateTime inUtc(Object value) {
    Object moment = value instanceof LocalDateTime ? value : Type.TIMESTAMP.convert(value);
    return moment instanceof Instant instant
        ? LocalDateTime.ofInstant(instant, ZoneOffset.UTC)
        : (LocalDateTime) moment;
  }
}
