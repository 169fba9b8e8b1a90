package org.carpool.relational.internal.duckdb;

import java.math.BigDecimal;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.carpool.api.Type;
import org.carpool.relational.internal.catalog.Agreement;
import org.carpool.relational.internal.catalog.ColumnType;
import org.carpool.relational.internal.catalog.Days;
import org.carpool.relational.internal.catalog.Domain;
import org.carpool.relational.internal.catalog.Times;
import org.carpool.relational.internal.catalog.value.Codec;
import org.carpool.relational.internal.catalog.value.IntervalOrder;
import org.carpool.relational.internal.catalog.value.JdbcCodec;
import org.carpool.relational.internal.catalog.value.Orders;
import org.carpool.relational.internal.catalog.value.PrintedCodec;
import org.jspecify.annotations.Nullable;

/**
 * How DuckDB's types compare. Its driver has classes of its own for many, and reads far dates
 * wrongly, so those travel as the database's text.
 */
final class DuckDbTypes {
  private static final String PRINTED = "CAST(@ AS VARCHAR)";
  private static final Pattern DECIMAL = Pattern.compile("DECIMAL\\((\\d+),(\\d+)\\)");
  private static final String QUOTED = "\"[^\"]*\"|'[^']*'";
  private static final Pattern NESTED_UNION =
      Pattern.compile("(?s).+\\b(UNION\\(|VARIANT\\b).*|(UNION\\(|VARIANT\\b).*]");
  private static final List<String> INTEGERS =
      List.of("TINYINT", "SMALLINT", "INTEGER", "BIGINT", "HUGEINT");

  private static final Days DAYS =
      new Days(LocalDate.of(-5_877_641, 6, 25), LocalDate.of(5_881_580, 7, 10), true);
  private static final LocalDateTime FIRST = LocalDateTime.of(-290_308, 12, 22, 0, 0);
  private static final LocalDateTime LAST = LocalDateTime.of(294_247, 1, 10, 4, 0, 54);
  private static final Times NANOSECONDS =
      new Times(
          LocalDateTime.of(1677, 9, 22, 0, 0),
          LocalDateTime.of(2262, 4, 11, 23, 47, 16, 854_775_806),
          1,
          false,
          true);

  private DuckDbTypes() {}

  /**
   * Describes a type.
   *
   * @param text how far the table's collations agree with the engine
   */
  static ColumnType of(String name, Agreement text) {
    boolean signed = INTEGERS.contains(name);
    int size = INTEGERS.indexOf(signed ? name : name.replaceFirst("^U", ""));
    Matcher decimal = DECIMAL.matcher(name);
    if (size >= 0) {
      Domain.Fixed domain = Domain.Fixed.ofBits(Byte.SIZE << size, signed);
      return domain.type() == Type.INTEGER
          ? ColumnType.of(domain, JdbcCodec.LONG).castTo(name)
          : printed(domain, PrintedCodec.NUMBER, name);
    } else if (decimal.matches()) {
      return printed(
          Domain.Fixed.decimal(
              Integer.parseInt(decimal.group(1)), Integer.parseInt(decimal.group(2))),
          PrintedCodec.NUMBER,
          name);
    } else if (name.startsWith("ENUM(") && name.endsWith(")")) {
      return ColumnType.text(Agreement.LOOSE_EQUALITY)
          .readAs(PRINTED)
          .orderedBy(Orders.Labels.declared(name));
    }
    if (NESTED_UNION.matcher(name.replaceAll(QUOTED, "")).matches()) {
      return ColumnType.of(new Domain.Text(Agreement.NONE), Untagged.INSTANCE)
          .readAs(PRINTED)
          .orderedBy(new Orders.Unknown(name));
    }
    return switch (name) {
      case "BIGNUM", "VARINT" ->
          printed(
              new Domain.Fixed(0, new BigDecimal("-1e9999"), new BigDecimal("1e9999")),
              PrintedCodec.NUMBER,
              name);
      case "DOUBLE" ->
          ColumnType.of(new Domain.Floating(Agreement.ORDER, true, true), JdbcCodec.DOUBLE);
      case "FLOAT" ->
          ColumnType.of(new Domain.Floating(Agreement.NONE, true, true), JdbcCodec.REAL)
              .castTo(name);
      case "BOOLEAN" -> ColumnType.of(Domain.Truth.BOOLEAN, JdbcCodec.BOOLEAN);
      case "DATE" -> printed(DAYS, PrintedCodec.DATE, name);
      case "TIMESTAMP_S" -> printed(times(0, 1_000_000_000), PrintedCodec.TIMESTAMP, name);
      case "TIMESTAMP_MS" -> printed(times(775_000_000, 1_000_000), PrintedCodec.TIMESTAMP, name);
      case "TIMESTAMP" -> printed(times(775_806_000, 1000), PrintedCodec.TIMESTAMP, name);
      case "TIMESTAMP_NS" -> printed(NANOSECONDS, PrintedCodec.TIMESTAMP, name);
      case "TIMESTAMP WITH TIME ZONE" ->
          printed(times(775_806_000, 1000), PrintedCodec.INSTANT, name)
              .readAs(
                  "CAST(CASE WHEN isfinite(@) THEN make_timestamp(epoch_us(@)) ELSE CAST(@ AS TIMESTAMP) END AS VARCHAR)");
      case "VARCHAR" -> ColumnType.text(text);
      case "UUID" -> ColumnType.uuid(Agreement.ORDER).readAs(PRINTED).castTo(name);
      case "BLOB" -> ColumnType.bytes(Agreement.ORDER);
      case "TIME", "TIME_NS" ->
          ColumnType.text(Agreement.LOOSE_EQUALITY).readAs(PRINTED).castTo(name);
      case "INTERVAL" -> other(name).castTo(name).orderedBy(new IntervalOrder());
      case "TIME WITH TIME ZONE" -> other(name).castTo(name).orderedBy(new Orders.ZonedTimes(true));
      case "JSON" -> ColumnType.text(Agreement.NONE).readAs(PRINTED);
      // The number 9 and the text "9" print alike, so their type is printed too.
      case "VARIANT" ->
          ColumnType.opaque(name)
              .readAs(
                  "CASE WHEN @ IS NOT NULL THEN variant_typeof(@) || ':' || " + PRINTED + " END");
      default ->
          name.startsWith("UNION(") && name.endsWith(")")
              ? ColumnType.opaque(name)
                  .readAs(
                      "CAST(union_tag(@) AS VARCHAR) || ':' || coalesce(" + PRINTED + ", 'NULL')")
              : other(name).castTo(name);
    };
  }

  private static ColumnType printed(Domain domain, Codec codec, String name) {
    return ColumnType.of(domain, codec).readAs(PRINTED).castTo(name);
  }

  private static Times times(int lastNanos, int stepNanos) {
    return new Times(FIRST, LAST.withNano(lastNanos), stepNanos, false, true);
  }

  private static ColumnType other(String name) {
    return ColumnType.opaque(name).readAs(PRINTED);
  }

  /** Within another value, a union or a variant is printed without its tag. */
  private enum Untagged implements Codec {
    INSTANCE;

    @Override
    public @Nullable Object read(ResultSet rows, int index) throws SQLException {
      if (rows.getString(index) != null) {
        throw new IllegalArgumentException("a union within it would print 9 and '9' alike");
      }
      return null;
    }

    @Override
    public void bind(PreparedStatement statement, int index, Object value) throws SQLException {
      statement.setString(index, (String) value);
    }
  }
}
