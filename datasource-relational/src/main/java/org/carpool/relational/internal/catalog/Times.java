package org.carpool.relational.internal.catalog;

import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.Year;
import java.time.temporal.ChronoField;
import org.carpool.api.Type;
import org.carpool.api.Values;
import org.jspecify.annotations.Nullable;

/**
 * Timestamps between two limits. Where one side has a zone and the other has none, that one is in
 * UTC.
 *
 * @param stepNanos the distance between two neighbouring values
 * @param rounds whether the database rounds a constant to such a step, before it compares
 * @param infinite whether it has both infinities too
 */
public record Times(
    LocalDateTime first, LocalDateTime last, int stepNanos, boolean rounds, boolean infinite)
    implements Domain {
  /** All the times of some days, in steps, with constants compared exactly. */
  public static Times of(Days days, int stepNanos) {
    return new Times(
        days.first().atStartOfDay(),
        days.last().atTime(LocalTime.MAX).minusNanos(stepNanos - 1L),
        stepNanos,
        false,
        days.infinite());
  }

  static LocalDateTime inUtc(Object value) {
    return value instanceof LocalDateTime time
        ? time
        : (LocalDateTime) Values.key(Type.TIMESTAMP.convert(value));
  }

  @Override
  public Type type() {
    return Type.TIMESTAMP;
  }

  @Override
  public Object canonical(Object value) {
    LocalDateTime time = inUtc(value);
    int nanos = time.get(ChronoField.NANO_OF_SECOND);
    if (rounds && nanos % stepNanos != 0 && time.getYear() < Year.MAX_VALUE) {
      return time.withNano(0)
          .plusNanos(stepNanos * (long) Math.rint(nanos / 1e9 * (1e9 / stepNanos)));
    }
    return time;
  }

  @Override
  public @Nullable Condition fit(Condition condition) {
    LocalDateTime time = (LocalDateTime) condition.operand();
    if (time.isBefore(first) || time.isAfter(last)) {
      return infinite
          ? condition.beyond(LocalDateTime.MIN, first, last, LocalDateTime.MAX)
          : condition.outside(first, last);
    }
    int excess = time.get(ChronoField.NANO_OF_SECOND) % stepNanos;
    return excess == 0
        ? condition
        : condition.between(
            time.minusNanos(excess),
            time.plusNanos((long) stepNanos - excess),
            infinite ? LocalDateTime.MAX : last);
  }
}
