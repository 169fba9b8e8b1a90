package org.carpool.tabular;

import static java.util.Objects.requireNonNull;

import java.math.BigDecimal;
import java.time.Instant;
import org.carpool.api.Type;
import org.jspecify.annotations.Nullable;

/** One way to read a column's cells, and whether all so far could be read that way. */
final class Reading {
  private static final int FIRST_SERIAL = 32_874;
  private static final int LAST_SERIAL = 54_789;

  /** {@link Type#BOOLEAN}, a {@link Notation} or a {@link DateOrder}. */
  final Object convention;

  /** The sign that the numbers came with, or 0. */
  char currency;

  long fitting;
  long misfitRow;
  @Nullable Object misfit;
  private @Nullable Type type;
  private boolean zoned;
  private int integerDigits;
  private int scale;
  private long largest;
  private boolean daysOnly = true;

  Reading(Object convention) {
    this.convention = convention;
  }

  /** The cell's value in this reading, or null if it has none. */
  @Nullable Object parse(Object cell) {
    if (convention instanceof Notation notation) {
      if (cell instanceof String text) {
        return notation.parse(Cells.strip(text));
      }
      return cell instanceof Number ? Type.DECIMAL.convert(cell) : null;
    } else if (convention instanceof DateOrder order) {
      if (cell instanceof String text) {
        return order.parse(Cells.strip(text));
      }
      return Type.of(cell).family() == Type.TIMESTAMP ? cell : null;
    }
    String word = Cells.text(cell);
    boolean truth = word.equalsIgnoreCase("true");
    return (truth || word.equalsIgnoreCase("false")) ? truth : null;
  }

  /** Counts a cell, given what {@link #parse} made of it. */
  void add(long row, Object cell, @Nullable Object value) {
    if (value == null
        || (fitting > 0 && zoned != value instanceof Instant)
        || !keepsCurrency(cell)) {
      if (misfit == null) {
        misfit = cell;
        misfitRow = row;
      }
      return;
    }
    fitting++;
    if (value instanceof Number number) {
      daysOnly &= number.doubleValue() >= FIRST_SERIAL && number.doubleValue() < LAST_SERIAL;
    }
    zoned = value instanceof Instant;
    Type own = Type.of(value);
    type = type == null || type == own ? own : own.family();
    if (value instanceof Long whole) {
      largest = Math.max(largest, whole == Long.MIN_VALUE ? Long.MAX_VALUE : Math.abs(whole));
    } else if (value instanceof BigDecimal decimal) {
      integerDigits = Math.max(integerDigits, decimal.precision() - decimal.scale());
      scale = Math.max(scale, decimal.scale());
    }
  }

  /** Amounts in two currencies are no column of numbers. */
  private boolean keepsCurrency(Object cell) {
    if (convention instanceof Notation
        && cell instanceof String text
        && Notation.currency(text) >= 0) {
      char sign = text.charAt(Notation.currency(text));
      currency = currency == 0 ? sign : currency;
      return currency == sign;
    }
    return true;
  }

  /** Whether all are numbers that a spreadsheet would show as dates from 1990 to 2049. */
  boolean mayBeSerialDates() {
    return convention instanceof Notation && daysOnly;
  }

  boolean fits() {
    return misfit == null && fitting > 0;
  }

  Column column(String name) {
    int digits = Math.max(integerDigits, Long.toString(largest).length());
    return new Column(name, requireNonNull(type), 0, digits, scale, zoned);
  }
}
