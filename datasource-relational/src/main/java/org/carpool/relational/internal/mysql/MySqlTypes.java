package org.carpool.relational.internal.mysql;

import java.math.BigDecimal;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.Locale;
import org.carpool.api.Type;
import org.carpool.api.Values;
import org.carpool.relational.internal.catalog.Agreement;
import org.carpool.relational.internal.catalog.ColumnType;
import org.carpool.relational.internal.catalog.Condition;
import org.carpool.relational.internal.catalog.Days;
import org.carpool.relational.internal.catalog.Domain;
import org.carpool.relational.internal.catalog.Times;
import org.carpool.relational.internal.catalog.value.AddressOrder;
import org.carpool.relational.internal.catalog.value.Codec;
import org.carpool.relational.internal.catalog.value.JdbcCodec;
import org.carpool.relational.internal.catalog.value.Orders;
import org.carpool.relational.internal.catalog.value.PrintedCodec;
import org.jspecify.annotations.Nullable;

/**
 * How the types of MySQL and MariaDB compare. Many are read through an expression, since the
 * drivers remap them, or the server prints them with too few digits.
 */
final class MySqlTypes {
  private static final Days DAYS =
      new Days(LocalDate.of(0, 1, 1), LocalDate.of(9999, 12, 31), false);
  private static final Times DATETIMES = Times.of(DAYS, 1000);

  /** Wide enough for every version, and a day within the limits of a {@code datetime}. */
  private static final Times TIMESTAMPS =
      Times.of(new Days(LocalDate.of(1969, 1, 1), LocalDate.of(3001, 1, 1), false), 1000);

  private static final String PRINTED = "CAST(@ AS CHAR)";

  private MySqlTypes() {}

  /**
   * Describes a column's type.
   *
   * @param declared the whole of it, such as {@code bigint(20) unsigned}
   */
  static ColumnType of(
      String name,
      String declared,
      int precision,
      int scale,
      @Nullable String charset,
      boolean tinyIsBoolean) {
    boolean unsigned = declared.contains("unsigned");
    return switch (name.toLowerCase(Locale.ROOT)) {
      case "tinyint", "smallint", "mediumint", "int" ->
          tinyIsBoolean && declared.startsWith("tinyint(1)")
              ? ColumnType.of(
                      new Domain.Doubted(Domain.Truth.BOOLEAN, Agreement.EQUALITY),
                      PrintedCodec.BOOLEAN)
                  .readAs("@ + 0")
              : ColumnType.of(new Whole(Domain.Fixed.LONG, false), JdbcCodec.LONG);
      case "bigint" ->
          unsigned
              ? unsigned("@")
              : ColumnType.of(new Whole(Domain.Fixed.LONG, false), JdbcCodec.LONG);
      case "bit" ->
          precision == 1
              ? ColumnType.of(Domain.Truth.BOOLEAN, PrintedCodec.BOOLEAN)
                  .readAs("CAST(@ AS UNSIGNED)")
              : unsigned("CAST(@ AS UNSIGNED)");
      case "year" ->
          ColumnType.of(new Whole(new Domain.Fixed(0, 0L, 2155L), true), JdbcCodec.NUMBER)
              .readAs("@ + 0");
      case "decimal" -> ColumnType.of(Domain.Fixed.decimal(precision, scale), JdbcCodec.NUMBER);
      // With a stated count of decimals, only so many are printed and compared.
      case "double" ->
          floating(declared.contains("(") ? Agreement.NONE : Agreement.ORDER, JdbcCodec.DOUBLE);
      case "float" -> floating(Agreement.NONE, JdbcCodec.REAL);
      case "date" -> ColumnType.of(DAYS, PrintedCodec.DATE).readAs(PRINTED);
      case "datetime" -> ColumnType.of(DATETIMES, PrintedCodec.TIMESTAMP).readAs(PRINTED);
      case "timestamp" -> ColumnType.of(TIMESTAMPS, Seconds.SINCE_1970).readAs("UNIX_TIMESTAMP(@)");
      case "time" ->
          ColumnType.text(Agreement.LOOSE_EQUALITY)
              .readAs(PRINTED)
              .orderedBy(new Orders.Numbers("time", "-100:30:00"));
      // The server compares an enum or a set with text as text, and so does its MAX.
      case "char", "varchar", "tinytext", "text", "mediumtext", "longtext", "enum", "set" ->
          text(charset);
      case "binary", "varbinary", "tinyblob", "blob", "mediumblob", "longblob" ->
          ColumnType.bytes(Agreement.ORDER);
      case "uuid" ->
          ColumnType.uuid(Agreement.EQUALITY).readAs(PRINTED).orderedBy(new Orders.Unknown(name));
      case "inet4", "inet6" ->
          ColumnType.text(Agreement.LOOSE_EQUALITY).readAs(PRINTED).orderedBy(new AddressOrder());
      case "json" -> ColumnType.opaque(name).readAs(PRINTED);
      // The spatial types and vectors, and any that is yet to come: their bytes lose nothing.
      default ->
          ColumnType.bytes(Agreement.NONE)
              .readAs("CAST(@ AS BINARY)")
              .orderedBy(new Orders.Unknown(name));
    };
  }

  private static ColumnType unsigned(String reading) {
    return ColumnType.of(new Whole(Domain.Fixed.ofBits(Long.SIZE, false), false), JdbcCodec.NUMBER)
        .readAs(reading);
  }

  private static ColumnType floating(Agreement agreement, Codec codec) {
    return ColumnType.of(new Domain.Floating(agreement, false, false), codec).readAs("@ + 0E0");
  }

  /**
   * In an older character set, some bytes stand for no character, or for one that others do too.
   */
  private static ColumnType text(@Nullable String charset) {
    if (charset == null || charset.matches("utf.*|ucs2|latin1|gb18030|.*\\W.*")) {
      return ColumnType.text(Agreement.LOOSE_EQUALITY);
    }
    return ColumnType.of(new Domain.Text(Agreement.LOOSE_EQUALITY), Converted.TEXT)
        .readAs(
            "IF(CAST(CONVERT(CONVERT(@ USING utf8mb4) USING %s) AS BINARY) <> CAST(@ AS BINARY), _utf8mb4 x'EFBFBF', CONVERT(@ USING utf8mb4))"
                .formatted(charset));
  }

  /** Text that is U+FFFF if it would not turn back into its own bytes. */
  private enum Converted implements Codec {
    TEXT;

    @Override
    public @Nullable Object read(ResultSet rows, int index) throws SQLException {
      String text = rows.getString(index);
      if ("\uFFFF".equals(text)) {
        throw new IllegalArgumentException("its bytes have no spelling of their own in Unicode");
      }
      return text;
    }

    @Override
    public void bind(PreparedStatement statement, int index, Object value) throws SQLException {
      statement.setString(index, (String) value);
    }
  }

  /** Whole numbers, for which true and false are 1 and 0. */
  private record Whole(Domain.Fixed range, boolean isYear) implements Domain {
    /**
     * Beside a year, the server takes a constant below 100 for one near 2000, and rounds a
     * fraction.
     */
    private boolean converts(Object value) {
      return isYear
          && Values.compare(value, 0L) > 0
          && Values.compare(value, value instanceof Long ? (Object) 100L : range.max()) < 0;
    }

    @Override
    public Type type() {
      return range.type();
    }

    @Override
    public Object canonical(Object value) {
      return value instanceof Boolean truth ? (Object) (truth ? 1L : 0L) : range.canonical(value);
    }

    @Override
    public Agreement agreement(Object value) {
      return converts(value) ? Agreement.NONE : Agreement.ORDER;
    }

    @Override
    public @Nullable Condition fit(Condition condition) {
      Object value = condition.operand();
      return converts(value) ? condition : range.fit(condition);
    }
  }

  /** An instant as the seconds since 1970, of which zero stands for the zero date. */
  enum Seconds implements Codec {
    SINCE_1970;

    @Override
    public @Nullable Object read(ResultSet rows, int index) throws SQLException {
      BigDecimal seconds = rows.getBigDecimal(index);
      if (seconds != null && seconds.signum() == 0) {
        throw new IllegalArgumentException("0000-00-00 is no day of the calendar");
      }
      return seconds == null
          ? null
          : Instant.ofEpochSecond(0, seconds.movePointRight(9).longValueExact());
    }

    @Override
    public void bind(PreparedStatement statement, int index, Object value) throws SQLException {
      Instant time = ((LocalDateTime) value).toInstant(ZoneOffset.UTC);
      statement.setBigDecimal(
          index,
          BigDecimal.valueOf(time.getEpochSecond()).add(BigDecimal.valueOf(time.getNano(), 9)));
    }
  }
}
