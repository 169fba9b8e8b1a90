package org.carpool.relational.internal.unknown;

import java.math.BigDecimal;
import java.sql.Connection;
import java.sql.Types;
import java.time.LocalDateTime;
import java.time.temporal.ChronoField;
import java.util.Locale;
import java.util.function.Function;
import org.carpool.api.Values;
import org.carpool.relational.internal.catalog.Agreement;
import org.carpool.relational.internal.catalog.Column;
import org.carpool.relational.internal.catalog.ColumnType;
import org.carpool.relational.internal.catalog.Days;
import org.carpool.relational.internal.catalog.Domain;
import org.carpool.relational.internal.catalog.Times;
import org.carpool.relational.internal.catalog.value.JdbcCodec;
import org.carpool.relational.internal.catalog.value.Orders;
import org.carpool.relational.internal.catalog.value.PrintedCodec;
import org.carpool.relational.internal.statement.MetadataDialect;
import org.carpool.relational.internal.statement.Prices;
import org.carpool.relational.internal.statement.Sql;

/**
 * What a driver says of a type is no evidence of how the database compares it, so the engine picks
 * no rows in its place. All that is assumed is that a whole number, a decimal or text equals
 * itself.
 */
final class UnknownDialect extends MetadataDialect {
  private static final Prices PRICES = new Prices(80, 4, 1, 0.1, 0.3, 0.1);

  /** Some databases take no longer a list. */
  private static final int MAX_KEYS = 1000;

  private static final Domain EXACT =
      new Domain.Doubted(new Domain.Decimal(false, false), Agreement.LOOSE_EQUALITY);
  private static final Domain DAYS = new Domain.Doubted(Days.STANDARD, Agreement.NONE);
  private static final Domain TIMES =
      new Domain.Doubted(Times.of(Days.STANDARD, 1), Agreement.NONE);

  @Override
  protected Function<Declared, ColumnType> types(Connection connection) {
    return UnknownDialect::type;
  }

  private static ColumnType type(Declared type) {
    if (type.name().toUpperCase(Locale.ROOT).matches("(INTERVAL|ENUM)\\b.*")) {
      // Drivers call these text.
      return ColumnType.opaque(type.name());
    }
    return switch (type.code()) {
      case Types.TINYINT,
          Types.SMALLINT,
          Types.INTEGER,
          Types.BIGINT,
          Types.DECIMAL,
          Types.NUMERIC ->
          ColumnType.of(EXACT, JdbcCodec.NUMBER);
      case Types.REAL, Types.FLOAT, Types.DOUBLE ->
          ColumnType.of(new Domain.Floating(Agreement.NONE, false, false), JdbcCodec.NUMBER);
      case Types.BOOLEAN, Types.BIT ->
          type.code() == Types.BOOLEAN || type.precision() <= 1
              ? ColumnType.of(
                  new Domain.Doubted(Domain.Truth.BOOLEAN, Agreement.NONE), PrintedCodec.BOOLEAN)
              : ColumnType.opaque(type.name());
      case Types.DATE -> ColumnType.of(DAYS, JdbcCodec.DATE);
      case Types.TIMESTAMP -> ColumnType.of(TIMES, JdbcCodec.TIMESTAMP);
      case Types.TIMESTAMP_WITH_TIMEZONE -> ColumnType.of(TIMES, JdbcCodec.INSTANT);
      case Types.VARCHAR, Types.NVARCHAR -> ColumnType.text(Agreement.LOOSE_EQUALITY);
      case Types.TIME ->
          ColumnType.text(Agreement.NONE).orderedBy(new Orders.Numbers("time", "09:30:00"));
      case Types.CHAR,
          Types.NCHAR,
          Types.LONGVARCHAR,
          Types.LONGNVARCHAR,
          Types.CLOB,
          Types.NCLOB ->
          ColumnType.text(Agreement.NONE);
      case Types.BINARY, Types.VARBINARY, Types.LONGVARBINARY, Types.BLOB ->
          type.name().equalsIgnoreCase("UUID")
              ? ColumnType.text(Agreement.NONE)
              : ColumnType.bytes(Agreement.NONE);
      default -> ColumnType.opaque(type.name());
    };
  }

  /**
   * A parameter may be cut to its column's type, so what that would change is written as a literal.
   */
  @Override
  protected void addValue(Sql sql, Column column, Object value) {
    BigDecimal exact =
        value instanceof Number number && column.domain().equals(EXACT)
            ? Values.decimal(number)
            : null;
    if (exact != null) {
      sql.add(exact.toPlainString());
    } else if (value instanceof LocalDateTime time
        && time.get(ChronoField.NANO_OF_SECOND) != 0
        && column.codec() == JdbcCodec.TIMESTAMP) {
      sql.add("{ts '" + Values.text(time).replace('T', ' ') + "'}");
    } else {
      super.addValue(sql, column, value);
    }
  }

  @Override
  public Prices prices() {
    return PRICES;
  }

  @Override
  public int maxKeys() {
    return MAX_KEYS;
  }
}
