package org.carpool.relational.internal.postgres;

import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.Year;
import java.util.List;

/** How values are spelled for PostgreSQL, so that no setting changes what they mean. */
final class Literals {
  private Literals() {}

  /** What stands between a literal's quotes. A timestamp is in UTC. */
  static String of(Object value) {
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

  static String array(List<Object> values) {
    StringBuilder array = new StringBuilder(values.size() * 8).append('{');
    for (Object value : values) {
      array.append(array.length() == 1 ? "" : ",");
      array.append('"').append(of(value).replace("\\", "\\\\").replace("\"", "\\\"")).append('"');
    }
    return array.append('}').toString();
  }
}
