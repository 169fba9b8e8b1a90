package org.carpool.relational.internal.catalog.value;

import java.math.BigDecimal;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import org.carpool.api.Values;
import org.jspecify.annotations.Nullable;

/** The ways of JDBC 4.2, for drivers that keep to it. */
public enum JdbcCodec implements Codec {
  LONG,
  DOUBLE,
  REAL,
  /** Any number, as the driver's own class for it. */
  NUMBER,
  BOOLEAN,
  TEXT,
  /** Spelled as {@link Spelling#BYTES}. */
  BYTES,
  DATE,
  TIMESTAMP,
  INSTANT;

  @Override
  public @Nullable Object read(ResultSet rows, int index) throws SQLException {
    return switch (this) {
      case LONG -> {
        long value = rows.getLong(index);
        yield value == 0 && rows.wasNull() ? null : value;
      }
      case DOUBLE -> unlessNull(rows.getDouble(index), rows);
      case REAL -> unlessNull(Values.of((float) rows.getDouble(index)), rows);
      case BOOLEAN -> unlessNull(rows.getBoolean(index), rows);
      case NUMBER -> Values.of(rows.getObject(index));
      case TEXT -> rows.getString(index);
      case BYTES -> {
        byte[] bytes = rows.getBytes(index);
        yield bytes == null ? null : Spelling.of(bytes);
      }
      case DATE -> rows.getObject(index, LocalDate.class);
      case TIMESTAMP -> rows.getObject(index, LocalDateTime.class);
      case INSTANT -> Values.of(rows.getObject(index, OffsetDateTime.class));
    };
  }

  private static @Nullable Object unlessNull(@Nullable Object value, ResultSet rows)
      throws SQLException {
    return rows.wasNull() ? null : value;
  }

  @Override
  public void bind(PreparedStatement statement, int index, Object value) throws SQLException {
    switch (this) {
      case LONG -> statement.setLong(index, (Long) value);
      case DOUBLE, REAL -> statement.setDouble(index, ((Number) value).doubleValue());
      case NUMBER -> bindNumber(statement, index, value);
      case BOOLEAN -> statement.setBoolean(index, (Boolean) value);
      case TEXT -> statement.setString(index, (String) value);
      case BYTES -> statement.setBytes(index, Spelling.bytes((String) value));
      case DATE, TIMESTAMP -> statement.setObject(index, value);
      case INSTANT ->
          statement.setObject(index, ((LocalDateTime) Values.key(value)).atOffset(ZoneOffset.UTC));
    }
  }

  private static void bindNumber(PreparedStatement statement, int index, Object value)
      throws SQLException {
    if (value instanceof Long whole) {
      statement.setLong(index, whole);
    } else if (value instanceof BigDecimal decimal) {
      statement.setBigDecimal(index, decimal.scale() < 0 ? decimal.setScale(0) : decimal);
    } else if (Double.isFinite((Double) value)) {
      statement.setBigDecimal(index, BigDecimal.valueOf((Double) value));
    } else {
      statement.setDouble(index, (Double) value);
    }
  }
}
