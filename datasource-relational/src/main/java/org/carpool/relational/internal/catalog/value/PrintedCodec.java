package org.carpool.relational.internal.catalog.value;

import java.math.BigDecimal;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.carpool.api.Type;
import org.carpool.api.Values;
import org.jspecify.annotations.Nullable;

/** Values that travel as the database's own text, where its driver would change them. */
public enum PrintedCodec implements Codec {
  NUMBER,
  /** A truth value in any of its usual spellings. Any other number is no truth value. */
  BOOLEAN,
  DATE,
  TIMESTAMP,
  /** A timestamp that is printed in UTC. */
  INSTANT;

  private static final Pattern MOMENT =
      Pattern.compile(
          "(\\d{4,9})-(\\d\\d)-(\\d\\d)( \\(BC\\))?(?: (\\d\\d:\\d\\d:\\d\\d(?:\\.\\d{1,9})?)(?:\\+00)?)?");

  @Override
  public @Nullable Object read(ResultSet rows, int index) throws SQLException {
    String text = rows.getString(index);
    if (text == null) {
      return null;
    }
    return switch (this) {
      case NUMBER -> number(text);
      case BOOLEAN -> truth(text);
      case DATE -> moment(text).toLocalDate();
      case TIMESTAMP -> moment(text);
      case INSTANT -> moment(text).toInstant(ZoneOffset.UTC);
    };
  }

  private static Number number(String text) {
    if (text.endsWith("Infinity") || text.equals("NaN")) {
      return Double.valueOf(text);
    }
    BigDecimal number = new BigDecimal(text);
    return number.scale() == 0 && number.unscaledValue().bitLength() < Long.SIZE
        ? (Number) number.longValue()
        : number;
  }

  private static boolean truth(String text) {
    return switch (text.toLowerCase(Locale.ROOT)) {
      case "1", "t", "true", "b'1'" -> true;
      case "0", "f", "false", "b'0'", "b''" -> false;
      default -> throw new IllegalArgumentException(text + " is neither true nor false");
    };
  }

  private static LocalDateTime moment(String text) {
    Matcher parts = MOMENT.matcher(text);
    if (!parts.matches()) {
      return (LocalDateTime) Values.key(Type.TIMESTAMP.convert(text));
    }
    int year = Integer.parseInt(parts.group(1));
    try {
      return LocalDate.of(
              parts.group(4) == null ? year : 1 - year,
              Integer.parseInt(parts.group(2)),
              Integer.parseInt(parts.group(3)))
          .atTime(parts.group(5) == null ? LocalTime.MIDNIGHT : LocalTime.parse(parts.group(5)));
    } catch (DateTimeException e) {
      throw new IllegalArgumentException(text + " is no day of the calendar", e);
    }
  }

  @Override
  public void bind(PreparedStatement statement, int index, Object value) throws SQLException {
    if (this == BOOLEAN) {
      statement.setBoolean(index, (Boolean) value);
    } else if (value instanceof BigDecimal decimal) {
      statement.setString(index, decimal.toPlainString());
    } else {
      // SQL has no sign before a long year, and a space before the time.
      String text =
          this == NUMBER ? value.toString() : Values.text(value).replace("+", "").replace('T', ' ');
      statement.setString(
          index, this == INSTANT && text.contains(":") ? text.replace("Z", "") + "+00" : text);
    }
  }
}
