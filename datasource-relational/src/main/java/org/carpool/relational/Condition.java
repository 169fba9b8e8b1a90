package org.carpool.relational;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.carpool.api.CarpoolException;
import org.carpool.api.Operator;
import org.carpool.api.Row;
import org.carpool.api.Type;
import org.carpool.api.Values;
import org.carpool.api.source.Filter;
import org.jspecify.annotations.Nullable;

/** A column against a canonical value, with the database's meaning. No row passes for null. */
record Condition(Column column, Operator operator, @Nullable Object value) {
  /** The condition that a call's arguments state. */
  static Condition of(Column column, Operator operator, @Nullable Object value) {
    try {
      return new Condition(
          column, operator, value == null ? null : column.domain().canonical(value));
    } catch (CarpoolException e) {
      throw new CarpoolException(
          e.code(), "column " + Values.print(column.name()) + ": " + e.getMessage(), e);
    }
  }

  /** A request's own comparison, or null unless the database keeps all rows that pass it. */
  static @Nullable Condition pushed(Column column, Operator operator, @Nullable Object value) {
    if (value == null || !isOrdinary(value)) {
      return null;
    }
    try {
      Object canonical = column.domain().canonical(value);
      return Values.compare(canonical, value) == 0
              && column.domain().agreement(canonical).keeps(operator)
          ? new Condition(column, operator, canonical)
          : null;
    } catch (CarpoolException e) {
      return null;
    }
  }

  /** A database may refuse a far year, which must not fail a request that only compares with it. */
  private static boolean isOrdinary(Object value) {
    Domain.Days days = Domain.Days.STANDARD;
    if (value instanceof Instant instant) {
      return Math.abs(instant.getEpochSecond()) < Duration.ofDays(365L * 1900).toSeconds();
    }
    return Type.of(value).family() != Type.TIMESTAMP
        || (Values.compare(value, days.min()) >= 0 && Values.compare(value, days.max()) <= 0);
  }

  /** The value, where it is known not to be null. */
  Object operand() {
    return requireNonNull(value);
  }

  Agreement agreement() {
    return value == null || Values.isUnknown(value)
        ? Agreement.NONE
        : column.domain().agreement(value);
  }

  /** This condition as it can be sent, or null if no row passes. */
  @Nullable Condition fitted() {
    return value == null ? null : column.domain().fit(this);
  }

  /** Whether only values above the operand, or equal to it, pass. */
  boolean isLowerBound() {
    return operator == Operator.GREATER || operator == Operator.AT_LEAST;
  }

  boolean isUpperBound() {
    return operator == Operator.LESS || operator == Operator.AT_MOST;
  }

  /** Fits an operand that lies beyond the column's limits, so that all values pass or none. */
  @Nullable Condition outside(Object min, Object max) {
    return operator.test(min, value) && operator.test(max, value)
        ? new Condition(column, Operator.AT_LEAST, min)
        : null;
  }

  /** Fits an operand that lies strictly between two neighbouring values of the column's type. */
  @Nullable Condition between(Object below, Object above, Object min) {
    return switch (operator) {
      case EQUAL -> null;
      case NOT_EQUAL -> new Condition(column, Operator.AT_LEAST, min);
      case LESS, AT_MOST -> new Condition(column, Operator.AT_MOST, below);
      case GREATER, AT_LEAST -> new Condition(column, Operator.AT_LEAST, above);
    };
  }

  /** The filter that picks the rows which the database picks, or null if there is none. */
  @Nullable Filter filter() {
    if (value != null && !agreement().reproduces(operator)) {
      return null;
    }
    if (value != null && column.domain().holdsNan() && operator.accepts(1)) {
      return Filter.matching(List.of(column.name()), this::passesOrIsNan);
    }
    return Filter.where(column.name(), operator, value);
  }

  private boolean passesOrIsNan(Row row) {
    Object field = row.get(column.name());
    return field != null && operator.accepts(Values.compare(field, value));
  }
}
