package org.carpool.tabular;

import java.math.BigDecimal;
import java.text.Normalizer;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.carpool.api.Type;
import org.jspecify.annotations.Nullable;

/** The ways to write a number. They differ in the decimal mark, and so in the thousands mark. */
enum Notation {
  POINT('.', ','),
  COMMA(',', '.');

  private static final int MAX_LENGTH = 400;
  private static final int SAFE_LONG_DIGITS = 18;
  private static final Pattern CURRENCY =
      Pattern.compile("^([-+(\\u2212]?)\\p{Sc}\\h*|\\h*\\p{Sc}(?=\\)?$)");

  private final char mark;
  private final Pattern spelling;

  Notation(char mark, char thousands) {
    this.mark = mark;
    // A leading zero marks a code, as does a plus before as many digits as a telephone number has.
    String whole =
        "0(?![eE]\\d)|[1-9]\\d*|[1-9]\\d{0,2}(?<group>[T '\u2019\u00a0\u202f\u2009])\\d{3}(?:\\k<group>\\d{3})*"
            + (thousands == ',' ? "|[1-9]\\d?(?:,\\d\\d)+,\\d{3}" : "");
    this.spelling =
        Pattern.compile(
            ("(?!\\+[\\d ]{7,}$)(?<sign>[-+\u2212]?)(?=[M]?\\d)(?<whole>"
                    + whole
                    + ")?"
                    + "(?:[M](?<fraction>\\d+))?(?<exponent>[eE][-+]?\\d{1,3})?")
                .replace('T', thousands)
                .replace('M', mark));
  }

  char mark() {
    return mark;
  }

  /** A long or a decimal without trailing zeros; null if the text is no number. */
  @Nullable Number parse(String text) {
    Number plain = plain(text);
    return plain != null || text.length() > MAX_LENGTH ? plain : formatted(bare(text));
  }

  /** The position of a currency sign, or -1. */
  static int currency(String text) {
    for (int i = 0; i < text.length(); i++) {
      char letter = text.charAt(i);
      if (letter == '$'
          || (letter > 0x7f && Character.getType(letter) == Character.CURRENCY_SYMBOL)) {
        return i;
      }
    }
    return -1;
  }

  /** The text without a currency sign at either end, and with full-width digits made plain. */
  private static String bare(String text) {
    String bare = currency(text) < 0 ? text : CURRENCY.matcher(text).replaceFirst("$1");
    return bare.chars().anyMatch(letter -> letter >= 0xff10 && letter <= 0xff19)
        ? Normalizer.normalize(bare, Normalizer.Form.NFKC)
        : bare;
  }

  private @Nullable Number formatted(String text) {
    boolean booked = isBookkeepingNegative(text);
    int start = booked && text.charAt(0) == '(' ? 1 : 0;
    Matcher match = spelling.matcher(text).region(start, text.length() - (booked ? 1 : 0));
    if (!match.matches() || (booked && !match.group("sign").isEmpty())) {
      return null;
    }
    StringBuilder digits = new StringBuilder();
    digits.append(
        booked || "-".equals(match.group("sign")) || "\u2212".equals(match.group("sign"))
            ? "-0"
            : "0");
    part(match, "whole").chars().filter(Character::isDigit).forEach(digits::appendCodePoint);
    digits.append('.').append(part(match, "fraction")).append(part(match, "exponent"));
    return (Number) Type.DECIMAL.convert(new BigDecimal(digits.toString()));
  }

  /** Whether the text has the shape of {@code (12)} or {@code 12-}. */
  static boolean isBookkeepingNegative(String text) {
    return text.length() > 1
        && (text.endsWith("-") || (text.startsWith("(") && text.endsWith(")")));
  }

  private static String part(Matcher match, String name) {
    return Objects.requireNonNullElse(match.group(name), "");
  }

  /** Reads the usual spelling without the pattern; null for any other. */
  private @Nullable Number plain(String text) {
    int start = text.startsWith("-") ? 1 : 0;
    int length = text.length();
    if (length == start || length - start > SAFE_LONG_DIGITS) {
      return null;
    }
    long digits = 0;
    int scale = 0;
    for (int i = start; i < length; i++) {
      char letter = text.charAt(i);
      boolean afterLeadingZero = i == start + 1 && digits == 0;
      if (letter >= '0' && letter <= '9' && !afterLeadingZero) {
        digits = digits * 10 + (letter - '0');
      } else if (letter == mark && scale == 0 && i > start && i < length - 1) {
        scale = length - 1 - i;
      } else {
        return null;
      }
    }
    for (; scale > 0 && digits % 10 == 0; scale--) {
      digits /= 10;
    }
    long signed = start == 0 ? digits : -digits;
    return scale == 0 ? (Number) signed : BigDecimal.valueOf(signed, scale);
  }
}
