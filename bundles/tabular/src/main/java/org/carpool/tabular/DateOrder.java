package org.carpool.tabular;

import java.time.DateTimeException;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.carpool.api.CarpoolException;
import org.carpool.api.Type;
import org.jspecify.annotations.Nullable;

/** The orders in which a date made of three numbers can be read. */
enum DateOrder {
  DMY,
  MDY,
  YMD;

  /** With points, a short year needs padded days and months: 1.2.10 is a version. */
  private static final Pattern NUMBERS =
      Pattern.compile(
          "(?!\\d[.]\\d+[.]\\d\\d$|\\d\\d[.]\\d[.]\\d\\d$)(?<first>\\d\\d?)(?<mark>[-/.]) ?(?<second>\\d\\d?)\\k<mark> ?(?<third>\\d{4}|\\d\\d)(?<time>[T, ].*)?");

  /**
   * A request may spell a database's infinite dates and signed years so. In a file they are text.
   */
  private static final Pattern BEYOND_FILES = Pattern.compile("(?i)\\s*([+-]|infinity)");

  private static final int FIRST_SHORT_YEAR = 1969;

  /** A date, a timestamp, or an instant if the text has a zone; null if it is none of them. */
  @Nullable Object parse(String text) {
    if (BEYOND_FILES.matcher(text).lookingAt()) {
      return null;
    }
    try {
      if (hasIsoDate(text)) {
        return iso(text);
      }
      Matcher match = NUMBERS.matcher(text);
      String ordered = match.matches() ? yearFirst(match) : text;
      return ordered == null ? null : convert(ordered);
    } catch (CarpoolException | DateTimeException e) {
      return null;
    }
  }

  /** Whether the order matters to how the text is read. */
  static boolean matters(String text) {
    return !hasIsoDate(text) && NUMBERS.matcher(text).matches();
  }

  /** Whether the text is a date such as 11/10/09, which hardly anybody starts with its year. */
  static boolean rarelyStartsWithYear(String text) {
    return text.indexOf('-') != 2;
  }

  private @Nullable String yearFirst(Matcher match) {
    String year = match.group(this == YMD ? "first" : "third");
    String month = match.group(this == MDY ? "first" : "second");
    String day = match.group(this == DMY ? "first" : this == MDY ? "second" : "third");
    if (year.length() == 1 || day.length() > 2) {
      return null;
    }
    int full = Integer.parseInt(year);
    if (year.length() == 2) {
      full = FIRST_SHORT_YEAR + Math.floorMod(full - FIRST_SHORT_YEAR, 100);
    }
    return full + "-" + month + "-" + day + Objects.requireNonNullElse(match.group("time"), "");
  }

  private static Object convert(String text) {
    return (text.indexOf(':') < 0 ? Type.DATE : Type.TIMESTAMP).convert(text);
  }

  private static boolean hasIsoDate(String text) {
    return text.length() >= 10 && text.charAt(4) == '-' && text.charAt(7) == '-';
  }

  /** The usual spellings are brought to the one that is read without a pattern. */
  private static Object iso(String text) {
    if (text.length() == 10) {
      return Type.DATE.convert(text + "T00:00:00");
    }
    return convert(
        text.length() == 19 && text.charAt(13) == ':' && text.charAt(16) == ':'
            ? text.replace(' ', 'T')
            : text);
  }
}
