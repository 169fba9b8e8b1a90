package org.carpool.api;

import org.jspecify.annotations.Nullable;

/** The comparisons, with the meaning that they have in a request. */
public enum Operator {
  EQUAL("="),
  NOT_EQUAL("!="),
  LESS("<"),
  AT_MOST("<="),
  GREATER(">"),
  AT_LEAST(">=");

  private final String symbol;

  Operator(String symbol) {
    this.symbol = symbol;
  }

  /**
   * Reads {@code = != < <= > >=}, or {@code ≠ ≤ ≥ <>}.
   *
   * @throws CarpoolException {@code bad_argument} for anything else
   */
  public static Operator parse(String symbol) {
    return switch (symbol) {
      case "=" -> EQUAL;
      case "!=", "≠", "<>" -> NOT_EQUAL;
      case "<" -> LESS;
      case "<=", "≤" -> AT_MOST;
      case ">" -> GREATER;
      case ">=", "≥" -> AT_LEAST;
      default ->
          throw CarpoolException.badArgument(
              "no operator " + Values.print(symbol) + ". Use one of = != < <= > >=");
    };
  }

  /**
   * Compares two values. With null or NaN the result is false. Text beside a date or timestamp is
   * read as one.
   *
   * @throws CarpoolException {@code type_mismatch} if the two cannot be compared
   */
  public boolean test(@Nullable Object left, @Nullable Object right) {
    if (left instanceof Long x && right instanceof Long y) {
      return accepts(Long.compare(x, y));
    }
    if (left == null || right == null || Values.isUnknown(left) || Values.isUnknown(right)) {
      return false;
    }
    Type leftFamily = Type.of(left).family();
    Type rightFamily = Type.of(right).family();
    if (leftFamily == rightFamily && appliesTo(leftFamily)) {
      return accepts(Values.compare(left, right));
    } else if (leftFamily == Type.TIMESTAMP && right instanceof String text) {
      return test(left, moment(text));
    } else if (rightFamily == Type.TIMESTAMP && left instanceof String text) {
      return test(moment(text), right);
    }
    throw new CarpoolException(
        ErrorCode.TYPE_MISMATCH,
        "%s cannot compare %s with %s"
            .formatted(symbol, leftFamily.phrase(), rightFamily.phrase()));
  }

  private static Object moment(String text) {
    try {
      return Moments.parse(text);
    } catch (CarpoolException e) {
      throw new CarpoolException(ErrorCode.TYPE_MISMATCH, e.getMessage(), e);
    }
  }

  /** Whether two values of the type can be compared: records and sets have no order. */
  public boolean appliesTo(Type type) {
    return this == EQUAL || this == NOT_EQUAL || (type != Type.RECORD && type != Type.SET);
  }

  /** Whether the comparison holds of two values that a comparator ordered so. */
  public boolean accepts(int order) {
    return switch (this) {
      case EQUAL -> order == 0;
      case NOT_EQUAL -> order != 0;
      case LESS -> order < 0;
      case AT_MOST -> order <= 0;
      case GREATER -> order > 0;
      case AT_LEAST -> order >= 0;
    };
  }

  /** The operator that says the same with the two sides swapped. */
  public Operator flip() {
    return switch (this) {
      case LESS -> GREATER;
      case AT_MOST -> AT_LEAST;
      case GREATER -> LESS;
      case AT_LEAST -> AT_MOST;
      default -> this;
    };
  }

  /** The symbol, in ASCII. */
  @Override
  public String toString() {
    return symbol;
  }
}
