package org.carpool.relational.internal.catalog;

import java.time.LocalDate;
import java.time.LocalDateTime;
import org.carpool.api.Type;
import org.carpool.api.Values;
import org.jspecify.annotations.Nullable;

/**
 * Dates between two limits. One is compared with a timestamp as its midnight.
 *
 * @param infinite whether the database has both infinities too
 */
public record Days(LocalDate first, LocalDate last, boolean infinite) implements Domain {
  public static final Days STANDARD =
      new Days(LocalDate.of(1, 1, 1), LocalDate.of(9999, 12, 31), false);

  @Override
  public Type type() {
    return Type.DATE;
  }

  @Override
  public Object canonical(Object value) {
    LocalDateTime time = Times.inUtc(value);
    return Values.compare(time, time.toLocalDate()) == 0 ? time.toLocalDate() : time;
  }

  @Override
  public @Nullable Condition fit(Condition condition) {
    Object value = condition.operand();
    if (Values.compare(value, first) < 0 || Values.compare(value, last) > 0) {
      return infinite
          ? condition.beyond(LocalDate.MIN, first, last, LocalDate.MAX)
          : condition.outside(first, last);
    }
    return value instanceof LocalDateTime time
        ? condition.between(
            time.toLocalDate(), time.toLocalDate().plusDays(1), infinite ? LocalDate.MAX : last)
        : condition;
  }
}
