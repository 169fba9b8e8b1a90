package org.carpool.relational.internal.catalog;

import static java.util.Objects.requireNonNull;

import java.util.List;
import org.carpool.api.CarpoolException;
import org.carpool.api.Operator;
import org.carpool.api.Row;
import org.carpool.api.Values;
import org.carpool.api.source.Filter;
import org.jspecify.annotations.Nullable;

/** A column against a canonical value, with the database's meaning. No row passes for null. */
public record Condition(Column column, Operator operator, @Nullable Object value) {
  /** The condition that a call's arguments state. */
  public static Condition of(Column column, Operator operator, @Nullable Object value) {
    try {
      return new Condition(
          column, operator, value == null ? null : column.domain().canonical(value));
    } catch (CarpoolException e) {
      throw new CarpoolException(
          e.code(), "column " + Values.print(column.name()) + ": " + e.getMessage(), e);
    }
  }

  /** A request's own comparison, or null unless the database keeps all rows that pass it. */
  public static @Nullable Condition pushed(
      Column column, Operator operator, @Nullable Object value) {
    if (value == null) {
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

  /** The value, where it is known not to be null. */
  public Object operand() {
    return requireNonNull(value);
  }

  public Agreement agreement() {
    return value == null || Values.isUnknown(value)
        ? Agreement.NONE
        : column.domain().agreement(value);
  }

  /** This condition as it can be sent, or null if no row passes. */
  public @Nullable Condition fitted() {
    return value == null ? null : column.domain().fit(this);
  }

  /** Whether only values above the operand, or equal to it, pass. */
  public boolean isLowerBound() {
    return operator == Operator.GREATER || operator == Operator.AT_LEAST;
  }

  public boolean isUpperBound() {
    return operator == Operator.LESS || operator == Operator.AT_MOST;
  }

  /** Fits an operand that lies beyond the column's limits, so that all values pass or none. */
  @Nullable Condition outside(Object min, Object max) {
    if (!operator.test(min, value) || !operator.test(max, value)) {
      return null;
    }
    // What a column holds below its limit, such as a zero date, passes all but a lower bound.
    return isLowerBound()
        ? new Condition(column, Operator.AT_LEAST, min)
        : new Condition(column, Operator.AT_MOST, max);
  }

  /** Fits an operand that lies beyond the finite values of a column that has infinities. */
  @Nullable Condition beyond(Object min, Object first, Object last, Object max) {
    if (min.equals(value) || max.equals(value)) {
      return this;
    }
    return Values.compare(value, first) < 0 ? between(min, first, max) : between(last, max, max);
  }

  /** Fits an operand that lies strictly between two neighbouring values of the column's type. */
  @Nullable Condition between(Object below, Object above, Object max) {
    return switch (operator) {
      case EQUAL -> null;
      case NOT_EQUAL -> new Condition(column, Operator.AT_MOST, max);
      case LESS, AT_MOST -> new Condition(column, Operator.AT_MOST, below);
      case GREATER, AT_LEAST -> new Condition(column, Operator.AT_LEAST, above);
    };
  }

  /** Whether it can be sent as it is. */
  @SuppressWarnings("ReferenceEquality") // Domain.fit returns its argument if that fits.
  public boolean fits() {
    return fitted() == this;
  }

  /** The filter that picks the rows which the database picks, or null if there is none. */
  public @Nullable Filter filter() {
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
