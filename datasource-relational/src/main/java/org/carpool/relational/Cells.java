package org.carpool.relational;

import java.math.BigDecimal;
import java.sql.Date;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Timestamp;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.Year;
import java.time.ZoneOffset;
import java.util.Calendar;
import java.util.TimeZone;
import org.carpool.api.Values;
import org.jspecify.annotations.Nullable;

/** Reads and binds values by their {@link Codec}. One thread at a time may use it. */
final class Cells {
  private static final long DAY_MILLIS = Duration.ofDays(1).toMillis();

  private @Nullable Calendar calendar;

  @Nullable Object read(ResultSet rows, int index, Codec codec) throws SQLException {
    return switch (codec) {
      case LONG -> {
        long value = rows.getLong(index);
        yield value == 0 && rows.wasNull() ? null : value;
      }
      case DOUBLE -> unlessNull(rows.getDouble(index), rows);
      case REAL -> unlessNull(Values.of(rows.getFloat(index)), rows);
      case BOOLEAN -> unlessNull(rows.getBoolean(index), rows);
      case NUMERIC, NUMBER -> Values.of(rows.getObject(index));
      case TRIMMED -> trimmed(rows.getBigDecimal(index));
      case TEXT -> rows.getString(index);
      case DATE -> rows.getObject(index, LocalDate.class);
      case TIMESTAMP -> rows.getObject(index, LocalDateTime.class);
      case INSTANT -> instant(rows.getObject(index, OffsetDateTime.class));
      case CALENDAR_DATE -> {
        Date date = rows.getDate(index, calendar());
        yield date == null ? null : LocalDate.ofEpochDay(date.getTime() / DAY_MILLIS);
      }
      case CALENDAR_TIMESTAMP, CALENDAR_INSTANT -> {
        Timestamp time = rows.getTimestamp(index, calendar());
        if (time == null) {
          yield null;
        }
        yield codec == Codec.CALENDAR_INSTANT
            ? time.toInstant()
            : LocalDateTime.ofInstant(time.toInstant(), ZoneOffset.UTC);
      }
    };
  }

  private static @Nullable Object unlessNull(@Nullable Object value, ResultSet rows)
      throws SQLException {
    return rows.wasNull() ? null : value;
  }

  private static @Nullable BigDecimal trimmed(@Nullable BigDecimal decimal) {
    if (decimal == null) {
      return null;
    }
    BigDecimal stripped = decimal.stripTrailingZeros();
    return stripped.scale() < 0 ? stripped.setScale(0) : stripped;
  }

  /** PostgreSQL's infinities come with an offset that would put them past the last timestamp. */
  private static @Nullable Instant instant(@Nullable OffsetDateTime time) {
    if (time == null) {
      return null;
    }
    return Math.abs(time.getYear()) == Year.MAX_VALUE
        ? time.toLocalDateTime().toInstant(ZoneOffset.UTC)
        : time.toInstant();
  }

  void bind(PreparedStatement statement, int index, Codec codec, Object value) throws SQLException {
    switch (codec) {
      case LONG -> statement.setLong(index, (Long) value);
      case DOUBLE, REAL -> statement.setDouble(index, ((Number) value).doubleValue());
      case NUMERIC, TRIMMED, NUMBER -> bindNumber(statement, index, value);
      case BOOLEAN -> statement.setBoolean(index, (Boolean) value);
      case TEXT -> statement.setString(index, (String) value);
      case DATE, TIMESTAMP -> statement.setObject(index, value);
      case INSTANT -> statement.setObject(index, inUtc(value).atOffset(ZoneOffset.UTC));
      case CALENDAR_DATE ->
          statement.setDate(
              index, new Date(((LocalDate) value).toEpochDay() * DAY_MILLIS), calendar());
      case CALENDAR_TIMESTAMP, CALENDAR_INSTANT ->
          statement.setTimestamp(index, Timestamp.from(inUtc(value)), calendar());
    }
  }

  private static void bindNumber(PreparedStatement statement, int index, Object value)
      throws SQLException {
    if (value instanceof Long whole) {
      statement.setLong(index, whole);
    } else if (value instanceof BigDecimal decimal) {
      statement.setBigDecimal(index, decimal.scale() < 0 ? decimal.setScale(0) : decimal);
    } else {
      statement.setBigDecimal(index, BigDecimal.valueOf((Double) value));
    }
  }

  private static Instant inUtc(Object time) {
    return time instanceof Instant instant
        ? instant
        : ((LocalDateTime) time).toInstant(ZoneOffset.UTC);
  }

  /** Gregorian for all time, as java.time is. */
  private Calendar calendar() {
    if (calendar == null) {
      calendar =
          new Calendar.Builder()
              .setCalendarType("iso8601")
              .setTimeZone(TimeZone.getTimeZone(ZoneOffset.UTC))
              .build();
    }
    return calendar;
  }
}
