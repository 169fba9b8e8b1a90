package org.carpool.relational.internal.catalog;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.RoundingMode;
import org.carpool.api.CarpoolException;
import org.carpool.api.Type;
import org.carpool.api.Values;
import org.carpool.relational.internal.catalog.value.Spelling;
import org.jspecify.annotations.Nullable;

/** The values that a column can be compared with, and how the database compares them. */
public interface Domain {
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

  /** False if no value that is read from the column can equal this one, which is of its family. */
  default boolean mayHold(Object value) {
    return true;
  }

  /** Numbers with a fixed count of decimal places, between two limits. */
  record Fixed(int scale, Number min, Number max) implements Domain {
    public static final Fixed LONG = new Fixed(0, Long.MIN_VALUE, Long.MAX_VALUE);

    /** The whole numbers that fit in so many bits. */
    public static Fixed ofBits(int bits, boolean signed) {
      BigInteger count = BigInteger.ONE.shiftLeft(signed ? bits - 1 : bits);
      return new Fixed(
          0,
          whole(signed ? count.negate() : BigInteger.ZERO),
          whole(count.subtract(BigInteger.ONE)));
    }

    private static Number whole(BigInteger number) {
      return (Number) Type.DECIMAL.convert(new BigDecimal(number));
    }

    public static Fixed decimal(int precision, int scale) {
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
            max);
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

  /** Text, and every type that is read as its text and has no spelling of its own. */
  record Text(Agreement agreement) implements Domain {
    @Override
    public Type type() {
      return Type.TEXT;
    }

    @Override
    public Object canonical(Object value) {
      String text = (String) Type.TEXT.convert(value);
      for (int i = 0; i < text.length(); ) {
        int point = text.codePointAt(i);
        if (point >= Character.MIN_SURROGATE && point <= Character.MAX_SURROGATE) {
          throw cannotHold(point);
        }
        i += Character.charCount(point);
      }
      return text;
    }

    public static CarpoolException cannotHold(int point) {
      return CarpoolException.badArgument(
          "the database's text cannot hold the character U+%04X".formatted(point));
    }

    @Override
    public Agreement agreement(Object value) {
      return agreement;
    }
  }

  /** Values with one spelling. What another spelling means is left to the database. */
  record Spelled(Spelling spelling, Agreement agreement) implements Domain {
    @Override
    public Type type() {
      return Type.TEXT;
    }

    @Override
    public Object canonical(Object value) {
      return spelling.canonical((String) new Text(agreement).canonical(value));
    }

    @Override
    public Agreement agreement(Object value) {
      return mayHold(value) ? agreement : Agreement.NONE;
    }

    @Override
    public boolean mayHold(Object value) {
      return spelling.spells((String) value);
    }
  }

  /** Another domain, with which the database is not known to agree beyond a limit. */
  record Doubted(Domain domain, Agreement limit) implements Domain {
    @Override
    public Type type() {
      return domain.type();
    }

    @Override
    public Object canonical(Object value) {
      return domain.canonical(value);
    }

    @Override
    public Agreement agreement(Object value) {
      return domain.agreement(value).atMost(limit);
    }

    @Override
    public @Nullable Condition fit(Condition condition) {
      return domain.fit(condition);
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
}
