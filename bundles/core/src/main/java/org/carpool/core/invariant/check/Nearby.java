package org.carpool.core.invariant.check;

import java.math.BigDecimal;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.LocalDate;
import java.time.temporal.Temporal;
import java.util.List;
import java.util.Locale;

/** The values just beside a value, where faults at a bound show. */
public final class Nearby {
  private Nearby() {}

  /** For text, these are also the spellings that a lax comparison would take for the same. */
  public static List<Object> of(Object value) {
    if (value instanceof Long whole) {
      return List.of(whole - 1, whole + 1, whole / 2);
    } else if (value instanceof Double real) {
      return List.of(real - 1, real + 1, real / 2);
    } else if (value instanceof BigDecimal decimal) {
      return List.of(
          decimal.subtract(decimal.ulp()),
          decimal.add(decimal.ulp()),
          decimal.subtract(BigDecimal.ONE),
          decimal.add(BigDecimal.ONE));
    } else if (value instanceof String text) {
      return List.of(
          text.toUpperCase(Locale.ROOT),
          text.toLowerCase(Locale.ROOT),
          text + " ",
          text + "a",
          text.substring(0, text.offsetByCodePoints(0, text.codePointCount(0, text.length()) / 2)));
    } else if (value instanceof Boolean truth) {
      return List.of(!truth);
    }
    try {
      if (value instanceof LocalDate date) {
        return List.of(date.minusDays(1), date.plusDays(1));
      } else if (value instanceof Temporal time) {
        return List.of(
            time.minus(Duration.ofSeconds(1)),
            time.plus(Duration.ofSeconds(1)),
            time.plus(Duration.ofHours(1)));
      }
    } catch (DateTimeException endOfTime) {
      return List.of(value);
    }
    return List.of(value);
  }
}
