package org.carpool.relational.internal.postgres;

import java.nio.ByteBuffer;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Types;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import org.carpool.api.Values;
import org.carpool.relational.internal.catalog.value.Codec;
import org.jspecify.annotations.Nullable;

/**
 * Values as PostgreSQL's send functions give them. No setting changes those bytes, and the driver
 * has no part in reading them.
 */
enum SentCodec implements Codec {
  REAL,
  DOUBLE,
  DATE,
  TIMESTAMP,
  INSTANT;

  /** Days and microseconds count from 1 January 2000. The extremes stand for the infinities. */
  private static final long FIRST_DAY = LocalDate.of(2000, 1, 1).toEpochDay();

  private static final long FIRST_SECOND = FIRST_DAY * 86_400;

  @Override
  public @Nullable Object read(ResultSet rows, int index) throws SQLException {
    byte[] bytes = rows.getBytes(index);
    if (bytes == null) {
      return null;
    }
    ByteBuffer sent = ByteBuffer.wrap(bytes);
    return switch (this) {
      case REAL -> Values.of(sent.getFloat());
      case DOUBLE -> sent.getDouble();
      case DATE -> date(sent.getInt());
      case TIMESTAMP -> timestamp(sent.getLong());
      case INSTANT -> timestamp(sent.getLong()).toInstant(ZoneOffset.UTC);
    };
  }

  private static LocalDate date(int days) {
    if (days == Integer.MAX_VALUE || days == Integer.MIN_VALUE) {
      return days > 0 ? LocalDate.MAX : LocalDate.MIN;
    }
    return LocalDate.ofEpochDay(FIRST_DAY + days);
  }

  private static LocalDateTime timestamp(long micros) {
    if (micros == Long.MAX_VALUE || micros == Long.MIN_VALUE) {
      return micros > 0 ? LocalDateTime.MAX : LocalDateTime.MIN;
    }
    return LocalDateTime.ofEpochSecond(
        FIRST_SECOND + Math.floorDiv(micros, 1_000_000),
        1000 * Math.floorMod(micros, 1_000_000),
        ZoneOffset.UTC);
  }

  @Override
  public void bind(PreparedStatement statement, int index, Object value) throws SQLException {
    statement.setObject(index, Literals.of(value), Types.OTHER);
  }
}
