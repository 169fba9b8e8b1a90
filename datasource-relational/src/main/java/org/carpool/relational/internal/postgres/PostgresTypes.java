package org.carpool.relational.internal.postgres;

import static java.util.Objects.requireNonNull;

import java.math.BigDecimal;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.carpool.api.CarpoolException;
import org.carpool.api.TextOrder;
import org.carpool.api.Type;
import org.carpool.api.Values;
import org.carpool.relational.internal.catalog.Agreement;
import org.carpool.relational.internal.catalog.ColumnType;
import org.carpool.relational.internal.catalog.Days;
import org.carpool.relational.internal.catalog.Domain;
import org.carpool.relational.internal.catalog.Times;
import org.carpool.relational.internal.catalog.value.AddressOrder;
import org.carpool.relational.internal.catalog.value.Codec;
import org.carpool.relational.internal.catalog.value.IntervalOrder;
import org.carpool.relational.internal.catalog.value.JdbcCodec;
import org.carpool.relational.internal.catalog.value.Orders;
import org.jspecify.annotations.Nullable;

/** How PostgreSQL's types compare. */
final class PostgresTypes {
  private static final Days DAYS =
      new Days(LocalDate.of(-4713, 11, 24), LocalDate.of(5_874_897, 12, 31), true);
  private static final Times TIMES =
      new Times(
          DAYS.first().atStartOfDay(),
          LocalDateTime.of(294_276, 12, 31, 23, 59, 59, 999_999_000),
          1000,
          true,
          true);

  /**
   * The type's own output function, since the driver's text differs once it transfers in binary.
   */
  private static final String PRINTED = "CASE WHEN num_nulls(@) = 0 THEN concat(@) END";

  /**
   * What the catalogue says of a column's type, beneath any domains.
   *
   * @param name that of a built-in type or citext; "enum" for an enumeration; else empty
   * @param shown its name for people
   * @param cast its name in a cast; empty if a cast would mean something else than a literal does
   * @param text how far the column's collation agrees with the engine
   * @param checks the trees of the constraints on that column alone
   * @param order that of an enumeration or of money
   */
  record Declared(
      String name,
      String shown,
      String cast,
      Agreement text,
      List<String> checks,
      @Nullable TextOrder order) {}

  private PostgresTypes() {}

  static ColumnType of(Declared type) {
    boolean holdsNan = type.checks.stream().noneMatch(Checks::excludesNan);
    return switch (type.name) {
      case "int2", "int4", "int8" ->
          ColumnType.of(Domain.Fixed.LONG, JdbcCodec.LONG).castTo("int8");
      case "numeric" ->
          ColumnType.of(new Domain.Decimal(true, holdsNan), JdbcCodec.NUMBER).castTo("numeric");
      case "float8" ->
          sent(
              new Domain.Floating(Agreement.ORDER, true, holdsNan),
              SentCodec.DOUBLE,
              "float8send",
              "float8");
      // A real is widened to meet a constant, so the real 0.1 does not equal 0.1.
      case "float4" ->
          sent(
              new Domain.Floating(Agreement.NONE, true, true),
              SentCodec.REAL,
              "float4send",
              "float8");
      case "bool" -> ColumnType.of(Domain.Truth.BOOLEAN, JdbcCodec.BOOLEAN).castTo("bool");
      case "date" -> sent(DAYS, SentCodec.DATE, "date_send", "date");
      case "timestamp" -> sent(TIMES, SentCodec.TIMESTAMP, "timestamp_send", "timestamp");
      case "timestamptz" -> sent(TIMES, SentCodec.INSTANT, "timestamptz_send", "timestamptz");
      case "text", "varchar" ->
          type.checks.stream().anyMatch(Checks::requiresNull)
              ? ColumnType.of(Domain.Nothing.INSTANCE, JdbcCodec.TEXT)
              : text(type.text).castTo("text");
      case "bpchar" -> text(Agreement.LOOSE_EQUALITY).castTo(type.cast);
      case "uuid" -> ColumnType.uuid(Agreement.ORDER).readAs("@::text").castTo(type.cast);
      case "bytea" -> ColumnType.bytes(Agreement.ORDER).castTo(type.cast);
      default -> printed(type).readAs(PRINTED).castTo(type.cast);
    };
  }

  private static ColumnType printed(Declared type) {
    ColumnType equalsItself = text(Agreement.LOOSE_EQUALITY);
    return switch (type.name) {
      case "citext", "name", "time", "bit", "varbit", "macaddr", "macaddr8" -> equalsItself;
      case "enum", "money" -> equalsItself.orderedBy(requireNonNull(type.order));
      case "interval" -> equalsItself.orderedBy(new IntervalOrder());
      case "timetz" -> equalsItself.orderedBy(new Orders.ZonedTimes(true));
      case "inet", "cidr" -> equalsItself.orderedBy(new AddressOrder());
      case "oid", "xid8" -> equalsItself.orderedBy(new Orders.Numbers(type.name, "1"));
      case "tid" -> equalsItself.orderedBy(new Orders.Numbers(type.name, "(0,1)"));
      default -> text(Agreement.NONE).orderedBy(new Orders.Unknown(type.shown));
    };
  }

  private static ColumnType sent(Domain domain, Codec codec, String function, String cast) {
    return ColumnType.of(domain, codec).readAs(function + "(@)").castTo(cast);
  }

  private static ColumnType text(Agreement agreement) {
    return ColumnType.of(new TextWithoutZero(new Domain.Text(agreement)), JdbcCodec.TEXT);
  }

  /** PostgreSQL's text ends at U+0000. */
  private record TextWithoutZero(Domain.Text text) implements Domain {
    @Override
    public Type type() {
      return Type.TEXT;
    }

    @Override
    public Object canonical(Object value) {
      if (!mayHold(text.canonical(value))) {
        throw Text.cannotHold(0);
      }
      return value;
    }

    @Override
    public Agreement agreement(Object value) {
      return text.agreement();
    }

    @Override
    public boolean mayHold(Object value) {
      return ((String) value).indexOf(0) < 0;
    }
  }

  /** An enumeration's order, with the type's number in the catalogue. */
  record Enumeration(long oid, Orders.Labels labels) implements TextOrder {
    @Override
    public Object key(String text) {
      return labels.key(text);
    }

    @Override
    public String toString() {
      return labels.toString();
    }
  }

  /**
   * Orders money by its amount, in any locale.
   *
   * @param zero how the session prints no money, which shows its decimal mark
   */
  record Money(String zero) implements TextOrder {
    private static final Pattern MARK = Pattern.compile("0(\\D)0");

    @Override
    public Object key(String text) {
      Matcher mark = MARK.matcher(zero);
      String amount = text.replaceFirst("^\\D*", "").replaceFirst("\\D*$", "");
      String digits =
          (mark.find() ? amount.replace(mark.group(1), "\0") : amount)
              .replaceAll("[^\\d\0]", "")
              .replace('\0', '.');
      if (!digits.matches("\\d{1,30}(\\.\\d{1,30})?")) {
        throw CarpoolException.badArgument(
            Values.print(text) + " is no amount. Write it like " + Values.print(zero));
      }
      return text.contains("-") || text.contains("(")
          ? new BigDecimal(digits).negate()
          : new BigDecimal(digits);
    }

    @Override
    public String toString() {
      return "money";
    }
  }
}
