package org.carpool.api;

import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.Month;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads text as a date or timestamp, and never guesses between day and month. */
final class Moments {
  private static final String TIME =
      "(?:(?:T|,? +)(?<hour>\\d{1,2}):(?<minute>\\d\\d)(?::(?<second>\\d\\d)"
          + "(?:[.,](?<fraction>\\d{1,9}))?)? ?(?<half>[AP]M)?(?<zone>Z|[+-]\\d\\d(?::?\\d\\d)?)?)?";
  private static final Pattern YEAR_FIRST =
      pattern("(?<year>\\d{4}|[+-]\\d{4,9})[-/.](?<month>\\d{1,2})[-/.](?<day>\\d{1,2})");
  private static final Pattern YEAR_LAST =
      pattern("(?<month>\\d{1,2})[-/.](?<day>\\d{1,2})[-/.](?<year>\\d{4}|\\d\\d)");
  private static final List<Pattern> NAMED_MONTH =
      List.of(
          pattern("(?<day>\\d{1,2})[- ](?<month>[a-z]{3,9})\\.?,?[- ](?<year>\\d{4}|\\d\\d)"),
          pattern("(?<month>[a-z]{3,9})\\.? (?<day>\\d{1,2}),? (?<year>\\d{4}|\\d\\d)"));
  private static final int FIRST_SHORT_YEAR = 1969;
  private static final String INFINITY = "infinity";
  private static final Instant FIRST = LocalDateTime.MIN.toInstant(ZoneOffset.UTC);
  private static final Instant LAST = LocalDateTime.MAX.toInstant(ZoneOffset.UTC);

  private Moments() {}

  private static Pattern pattern(String date) {
    return Pattern.compile(date + TIME, Pattern.CASE_INSENSITIVE);
  }

  /** A date, a timestamp, or an instant if the text has a zone. */
  static Object parse(String text) {
    try {
      return isIsoTimestamp(text) ? isoTimestamp(text) : parseAnySpelling(text.strip());
    } catch (DateTimeException e) {
      throw new CarpoolException(
          ErrorCode.BAD_ARGUMENT, Values.print(text) + " is no date: " + e.getMessage(), e);
    }
  }

  /** The usual spelling is read without a pattern, since every request of a batch may hold it. */
  private static boolean isIsoTimestamp(String text) {
    String shape = "0000-00-00T00:00:00";
    if (text.length() != shape.length()) {
      return false;
    }
    for (int i = 0; i < shape.length(); i++) {
      char actual = text.charAt(i);
      if (shape.charAt(i) == '0' ? actual < '0' || actual > '9' : actual != shape.charAt(i)) {
        return false;
      }
    }
    return true;
  }

  private static LocalDateTime isoTimestamp(String text) {
    return LocalDateTime.of(
        Integer.parseInt(text, 0, 4, 10),
        Integer.parseInt(text, 5, 7, 10),
        Integer.parseInt(text, 8, 10, 10),
        Integer.parseInt(text, 11, 13, 10),
        Integer.parseInt(text, 14, 16, 10),
        Integer.parseInt(text, 17, 19, 10));
  }

  private static Object parseAnySpelling(String text) {
    if (text.equalsIgnoreCase(INFINITY) || text.equalsIgnoreCase("-" + INFINITY)) {
      return text.startsWith("-") ? LocalDate.MIN : LocalDate.MAX;
    }
    Matcher match = YEAR_FIRST.matcher(text);
    if (match.matches()) {
      return build(match, number(match, "month"), number(match, "day"));
    }
    match = YEAR_LAST.matcher(text);
    if (match.matches()) {
      int first = number(match, "month");
      int second = number(match, "day");
      if (first != second && first <= 12 && second <= 12) {
        throw CarpoolException.badArgument(
            "day and month can be swapped in " + Values.print(text) + "; write it as YYYY-MM-DD");
      }
      return build(match, Math.min(first, second), Math.max(first, second));
    }
    for (Pattern pattern : NAMED_MONTH) {
      match = pattern.matcher(text);
      if (match.matches()) {
        for (Month month : Month.values()) {
          if (month.name().startsWith(match.group("month").toUpperCase(Locale.ROOT))) {
            return build(match, month.getValue(), number(match, "day"));
          }
        }
      }
    }
    throw CarpoolException.badArgument(
        Values.print(text) + " is no date; write one as YYYY-MM-DD or YYYY-MM-DDThh:mm:ss");
  }

  private static Object build(Matcher match, int month, int day) {
    int year = number(match, "year");
    if (match.group("year").length() == 2) {
      year = FIRST_SHORT_YEAR + Math.floorMod(year - FIRST_SHORT_YEAR, 100);
    }
    LocalDate date = LocalDate.of(year, month, day);
    if (match.group("hour") == null) {
      return date;
    }
    int hour = number(match, "hour");
    String half = match.group("half");
    if (half != null && hour <= 12) {
      hour = hour % 12 + (half.equalsIgnoreCase("PM") ? 12 : 0);
    }
    String fraction = Objects.requireNonNullElse(match.group("fraction"), "");
    int nanos = Integer.parseInt((fraction + "000000000").substring(0, 9));
    LocalDateTime time = date.atTime(hour, number(match, "minute"), number(match, "second"), nanos);
    String zone = match.group("zone");
    return zone == null ? time : time.toInstant(ZoneOffset.of(zone.toUpperCase(Locale.ROOT)));
  }

  private static int number(Matcher match, String group) {
    String digits = match.group(group);
    return digits == null ? 0 : Integer.parseInt(digits);
  }

  /** How an infinite date or timestamp is spelled; null for any other. */
  static @Nullable String infinity(Object moment) {
    LocalDateTime time = local(moment);
    return time.equals(LocalDateTime.MAX)
        ? INFINITY
        : time.equals(LocalDateTime.MIN) ? "-" + INFINITY : null;
  }

  /**
   * A date is its midnight, and a timestamp without a zone is taken to be in UTC. The last date and
   * the last timestamp both stand for infinity.
   */
  static LocalDateTime local(Object moment) {
    if (moment instanceof LocalDateTime time) {
      return time;
    }
    if (moment instanceof LocalDate date) {
      return date.equals(LocalDate.MAX) ? LocalDateTime.MAX : date.atStartOfDay();
    }
    Instant instant = (Instant) moment;
    // An instant reaches one year further than a timestamp, at both ends.
    return instant.isAfter(LAST)
        ? LocalDateTime.MAX
        : instant.isBefore(FIRST)
            ? LocalDateTime.MIN
            : LocalDateTime.ofInstant(instant, ZoneOffset.UTC);
  }
}
