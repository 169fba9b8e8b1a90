package org.carpool.relational.internal.catalog.value;

import java.math.BigDecimal;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.carpool.api.CarpoolException;
import org.carpool.api.TextOrder;
import org.jspecify.annotations.Nullable;

/**
 * Orders intervals of months, days and time, with 30 days to a month and 24 hours to a day. It
 * reads them in words, in ISO 8601 and in the form of standard SQL.
 */
public record IntervalOrder() implements TextOrder {
  private static final String NUMBER = "([+-]?\\d{1,19}(?:\\.\\d{1,9})?)";
  private static final Pattern WORDS = Pattern.compile(NUMBER + " ?([a-z]+?)s?(?: |$)");
  private static final Pattern CLOCK =
      Pattern.compile("([+-]?)(\\d{1,19}):(\\d\\d)(?::(\\d\\d(?:\\.\\d{1,9})?))?$");
  private static final Pattern YEARS_AND_MONTHS =
      Pattern.compile("([+-]?)(\\d{1,10})-(\\d\\d?)(?: |$)");
  private static final Pattern DAYS = Pattern.compile(NUMBER + "(?: |(?<=^0)$)");
  private static final Pattern ISO =
      Pattern.compile("P(?:#Y)?(?:#M)?(?:#D)?(?:T(?:#H)?(?:#M)?(?:#S)?)?".replace("#", NUMBER));

  private static final long DAY = 86_400;
  private static final long MONTH = 30 * DAY;
  private static final List<Long> ISO_UNITS = List.of(12 * MONTH, MONTH, DAY, 3600L, 60L, 1L);

  /** The length in seconds. */
  @Override
  public Object key(String text) {
    if (text.matches("-?infinity")) {
      return text.startsWith("-") ? Double.NEGATIVE_INFINITY : Double.POSITIVE_INFINITY;
    }
    Matcher iso = ISO.matcher(text);
    if (iso.matches()) {
      BigDecimal seconds = BigDecimal.ZERO;
      for (int i = 0; i < ISO_UNITS.size(); i++) {
        seconds = seconds.add(times(iso.group(i + 1), ISO_UNITS.get(i)));
      }
      return seconds;
    }
    String rest = text.replaceFirst("^@ ", "").replaceFirst(" ago$", "");
    // In standard SQL, a sign at the start that is the only one holds for all fields.
    boolean leadingSign = rest.matches("-[\\d:.]+(?:-\\d+)?(?: [\\d:.]+)*");
    BigDecimal seconds = sum(leadingSign ? rest.substring(1) : rest, text);
    return leadingSign || text.endsWith(" ago") ? seconds.negate() : seconds;
  }

  private BigDecimal sum(String fields, String text) {
    BigDecimal seconds = BigDecimal.ZERO;
    String rest = fields;
    do {
      Matcher field = next(rest).orElseThrow(() -> unreadable(text));
      seconds = seconds.add(length(field, text));
      rest = rest.substring(field.end());
    } while (!rest.isEmpty());
    return seconds;
  }

  private static Optional<Matcher> next(String rest) {
    return Stream.of(WORDS, CLOCK, YEARS_AND_MONTHS, DAYS)
        .map(form -> form.matcher(rest))
        .filter(Matcher::lookingAt)
        .findFirst();
  }

  private BigDecimal length(Matcher field, String text) {
    Pattern form = field.pattern();
    if (form.equals(WORDS) || form.equals(DAYS)) {
      return times(field.group(1), form.equals(DAYS) ? DAY : unit(field.group(2), text));
    }
    BigDecimal length =
        form.equals(CLOCK)
            ? times(field.group(2), 3600)
                .add(times(field.group(3), 60))
                .add(times(field.group(4), 1))
            : times(field.group(2), 12 * MONTH).add(times(field.group(3), MONTH));
    return field.group(1).equals("-") ? length.negate() : length;
  }

  private long unit(String word, String text) {
    return switch (word) {
      case "year" -> 12 * MONTH;
      case "mon", "month" -> MONTH;
      case "week" -> 7 * DAY;
      case "day" -> DAY;
      case "hour" -> 3600;
      case "min", "minute" -> 60;
      case "sec", "second" -> 1;
      default -> throw unreadable(text);
    };
  }

  private CarpoolException unreadable(String text) {
    return Orders.notOf(this, text, "1 year 2 months 3 days 04:05:06");
  }

  private static BigDecimal times(@Nullable String number, long seconds) {
    return number == null
        ? BigDecimal.ZERO
        : new BigDecimal(number).multiply(BigDecimal.valueOf(seconds));
  }

  @Override
  public String toString() {
    return "interval";
  }
}
