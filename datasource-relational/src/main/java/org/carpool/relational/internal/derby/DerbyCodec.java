package org.carpool.relational.internal.derby;

import java.math.BigDecimal;
import java.sql.Date;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Timestamp;
import java.time.Duration;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.Calendar;
import java.util.TimeZone;
import org.carpool.api.Values;
import org.carpool.relational.internal.catalog.value.Codec;
import org.carpool.relational.internal.catalog.value.JdbcCodec;
import org.jspecify.annotations.Nullable;

/** Derby does not know java.time, so its dates go by a calendar in UTC. The names are stored. */
enum DerbyCodec implements Codec {
  /** A decimal whose trailing zeros come from its column, not from the file that was loaded. */
  TRIMMED,
  CALENDAR_DATE,
  CALENDAR_TIMESTAMP,
  CALENDAR_INSTANT;

  private static final long DAY_MILLIS = Duration.ofDays(1).toMillis();

  /** Gregorian for all time, as java.time is. Derby sets its fields, so each thread has its own. */
  private static final ThreadLocal<Calendar> CALENDAR =
      ThreadLocal.withInitial(
          () ->
              new Calendar.Builder()
                  .setCalendarType("iso8601")
                  .setTimeZone(TimeZone.getTimeZone(ZoneOffset.UTC))
                  .build());

  /** The codec that a stored description names. */
  static Codec named(String name) {
    return Arrays.stream(values()).anyMatch(codec -> codec.name().equals(name))
        ? valueOf(name)
        : JdbcCodec.valueOf(name);
  }

  @Override
  public @Nullable Object read(ResultSet rows, int index) throws SQLException {
    if (this == TRIMMED) {
      BigDecimal decimal = rows.getBigDecimal(index);
      BigDecimal stripped = decimal == null ? null : decimal.stripTrailingZeros();
      return stripped != null && stripped.scale() < 0 ? stripped.setScale(0) : stripped;
    } else if (this == CALENDAR_DATE) {
      Date date = rows.getDate(index, CALENDAR.get());
      return date == null ? null : LocalDate.ofEpochDay(date.getTime() / DAY_MILLIS);
    }
    Timestamp time = rows.getTimestamp(index, CALENDAR.get());
    if (time == null) {
      return null;
    }
    return this == CALENDAR_INSTANT
        ? time.toInstant()
        : LocalDateTime.ofInstant(time.toInstant(), ZoneOffset.UTC);
  }

  @Override
  public void bind(PreparedStatement statement, int index, Object value) throws SQLException {
    switch (this) {
      case TRIMMED -> JdbcCodec.NUMBER.bind(statement, index, value);
      case CALENDAR_DATE ->
          statement.setDate(
              index, new Date(((LocalDate) value).toEpochDay() * DAY_MILLIS), CALENDAR.get());
      case CALENDAR_TIMESTAMP, CALENDAR_INSTANT ->
          statement.setTimestamp(
              index,
              Timestamp.from(((LocalDateTime) Values.key(value)).toInstant(ZoneOffset.UTC)),
              CALENDAR.get());
    }
  }
}
