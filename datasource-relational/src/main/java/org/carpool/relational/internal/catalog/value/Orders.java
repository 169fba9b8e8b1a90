package org.carpool.relational.internal.catalog.value;

import java.math.BigDecimal;
import java.time.ZoneOffset;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.carpool.api.CarpoolException;
import org.carpool.api.Names;
import org.carpool.api.TextOrder;
import org.carpool.api.Values;

/** The orders of types that travel as text, and that several databases print alike. */
public final class Orders {
  private Orders() {}

  static CarpoolException notOf(TextOrder order, String text, String example) {
    return CarpoolException.badArgument(
        "%s is not how the database prints the type %s. Write it like %s"
            .formatted(Values.print(text), order, Values.print(example)));
  }

  /** That of a type which only the database can order. */
  public record Unknown(String type) implements TextOrder {
    @Override
    public Object key(String text) {
      return text;
    }

    @Override
    public boolean isKnown() {
      return false;
    }

    @Override
    public String toString() {
      return type;
    }
  }

  /** An enumeration's, whose labels are listed from the least. */
  public record Labels(String type, List<String> labels) implements TextOrder {
    /** Reads the labels of a type that is declared as {@code ENUM('a', 'b')}. */
    public static Labels declared(String declaration) {
      List<String> labels =
          Pattern.compile("'((?:[^']++|'')*+)'")
              .matcher(declaration)
              .results()
              .map(label -> label.group(1).replace("''", "'"))
              .toList();
      return new Labels("enum", labels);
    }

    @Override
    public Object key(String text) {
      int rank = labels.indexOf(text);
      if (rank < 0) {
        throw CarpoolException.badArgument(Names.unknown(text, labels, "label"));
      }
      return (long) rank;
    }

    @Override
    public String toString() {
      return type;
    }
  }

  /**
   * That of a signed row of numbers, the most significant first, such as {@code -100:59:59.5}.
   *
   * @param example has as many numbers as every value
   */
  public record Numbers(String type, String example) implements TextOrder {
    private static final Pattern NUMBER = Pattern.compile("\\d{1,20}(?:\\.\\d{1,20})?");
    private static final Pattern SIGN = Pattern.compile("^\\D*-");

    @Override
    public Object key(String text) {
      List<String> numbers = NUMBER.matcher(text).results().map(MatchResult::group).toList();
      if (numbers.size() != NUMBER.matcher(example).results().count()
          || !letters(text).equals(letters(example))) {
        throw notOf(this, text, example);
      }
      BigDecimal key = BigDecimal.ZERO;
      for (String number : numbers) {
        key = key.movePointRight(20).add(new BigDecimal(number));
      }
      return SIGN.matcher(text).find() ? key.negate() : key;
    }

    private static String letters(String text) {
      return text.replaceAll("\\P{L}", "");
    }

    @Override
    public String toString() {
      return type;
    }
  }

  /**
   * That of a time of day with an offset, by its time in UTC.
   *
   * @param eastFirst whether of two such times the more eastern is the lesser, or they are equal
   */
  public record ZonedTimes(boolean eastFirst) implements TextOrder {
    private static final Pattern TIME =
        Pattern.compile("(\\d\\d):(\\d\\d):(\\d\\d(?:\\.\\d{1,9})?)([+-]\\d\\d(?::\\d\\d){0,2})");

    @Override
    public Object key(String text) {
      Matcher parts = TIME.matcher(text);
      if (!parts.matches()) {
        throw notOf(this, text, "09:30:00+02");
      }
      long offset = ZoneOffset.of(parts.group(4)).getTotalSeconds();
      long seconds =
          3600L * Long.parseLong(parts.group(1)) + 60L * Long.parseLong(parts.group(2)) - offset;
      return new BigDecimal(parts.group(3))
          .add(BigDecimal.valueOf(seconds))
          .movePointRight(15)
          .subtract(BigDecimal.valueOf(eastFirst ? offset : 0));
    }

    @Override
    public String toString() {
      return "time with time zone";
    }
  }
}
