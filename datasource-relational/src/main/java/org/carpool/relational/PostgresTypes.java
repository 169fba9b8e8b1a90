package org.carpool.relational;

import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.Year;
import java.util.List;
import java.util.Set;

/** How PostgreSQL's types compare, and how values are spelled for it. */
final class PostgresTypes {
  private static final Domain DAYS = new Domain.Days(LocalDate.MIN, LocalDate.MAX);

  private PostgresTypes() {}

  /**
   * Describes a column.
   *
   * @param type the type's name in the catalogue; "enum" for any enumeration; "nothing" for text
   *     that has to be null
   * @param typeName the same for use in a cast
   * @param text how far the column's collation agrees with the engine
   * @param holdsNan false if a constraint keeps NaN out
   */
  static Column column(
      String name, int position, String type, String typeName, Agreement text, boolean holdsNan) {
    String sql = Sql.quote(name);
    // The type's own output function, since the driver's text differs once it transfers in binary.
    String printed = "CASE WHEN num_nulls(" + sql + ") = 0 THEN concat(" + sql + ") END";
    record Kind(Domain domain, Codec codec, String cast) {}
    Kind kind =
        switch (type) {
          case "int2", "int4", "int8" -> new Kind(Domain.Fixed.LONG, Codec.LONG, "int8");
          case "numeric" -> new Kind(new Domain.Decimal(true, holdsNan), Codec.NUMERIC, "numeric");
          case "float8" ->
              new Kind(
                  new Domain.Floating(Agreement.ORDER, true, holdsNan), Codec.DOUBLE, "float8");
          // A real is widened to meet a constant, so the real 0.1 does not equal 0.1.
          case "float4" ->
              new Kind(new Domain.Floating(Agreement.NONE, true, holdsNan), Codec.REAL, "float8");
          case "bool" -> new Kind(Domain.Truth.BOOLEAN, Codec.BOOLEAN, "bool");
          case "date" -> new Kind(DAYS, Codec.DATE, "date");
          case "timestamp" -> new Kind(Domain.Times.MICROSECONDS, Codec.TIMESTAMP, type);
          case "timestamptz" -> new Kind(Domain.Times.MICROSECONDS, Codec.INSTANT, type);
          case "text", "varchar" -> new Kind(new Domain.Text(text, false), Codec.TEXT, "text");
          case "bpchar", "citext" ->
              new Kind(
                  new Domain.Text(text.atMost(Agreement.LOOSE_EQUALITY), false),
                  Codec.TEXT,
                  typeName);
          case "nothing" -> new Kind(Domain.Nothing.INSTANCE, Codec.TEXT, "");
          case "uuid", "enum" ->
              new Kind(new Domain.Text(Agreement.NONE, false), Codec.TEXT, typeName);
          default -> new Kind(new Domain.Text(Agreement.NONE, false), Codec.TEXT, "");
        };
    boolean plain = kind.codec != Codec.TEXT || Set.of("text", "varchar", "bpchar").contains(type);
    return new Column(
        name, position, kind.domain, kind.codec, sql, plain ? sql : printed, kind.cast);
  }

  /** What stands between a literal's quotes. A timestamp is in UTC. */
  static String literal(Object value) {
    if (value instanceof LocalDateTime time) {
      return moment(time.toLocalDate(), " " + time.toLocalTime() + "+00");
    }
    return value instanceof LocalDate date ? moment(date, "") : value.toString();
  }

  private static String moment(LocalDate date, String time) {
    int year = date.getYear();
    if (Math.abs(year) == Year.MAX_VALUE) {
      return year > 0 ? "infinity" : "-infinity";
    }
    String digits = Integer.toString(year > 0 ? year : 1 - year);
    return "0".repeat(Math.max(0, 4 - digits.length()))
        + digits
        + "-"
        + date.getMonthValue()
        + "-"
        + date.getDayOfMonth()
        + time
        + (year > 0 ? "" : " BC");
  }

  static String arrayLiteral(List<Object> values) {
    StringBuilder array = new StringBuilder(values.size() * 8).append('{');
    for (Object value : values) {
      array.append(array.length() == 1 ? "" : ",");
      if (value instanceof Long whole) {
        array.append(whole.longValue());
      } else {
        array.append('"');
        array.append(literal(value).replace("\\", "\\\\").replace("\"", "\\\"")).append('"');
      }
    }
    return array.append('}').toString();
  }
}
