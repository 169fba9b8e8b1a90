package org.carpool.office.internal.sheet;

import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import org.apache.poi.ss.usermodel.BuiltinFormats;
import org.apache.poi.ss.usermodel.DateUtil;

/** A workbook's number formats, which alone tell a date or a padded code from a number. */
final class NumberStyles {
  private static final double EXACT_WHOLE = 0x1p53;
  private static final double AFTER_YEAR_9999 = 2_958_466;
  private static final int SECONDS_IN_DAY = 86_400;

  /** Quoted and escaped text, padding, and colours, conditions and locales in brackets. */
  private static final Pattern DECORATION =
      Pattern.compile("\"[^\"]*\"|[\\\\_*].|\\[(?![hms]+\\])[^\\]]*\\]|general|am/pm|a/p");

  private enum Meaning {
    NUMBER,
    CODE,
    DATE,
    TIMESTAMP,
    TIME,
    DURATION
  }

  private record Style(Meaning meaning, int digits) {}

  private final Map<Integer, String> formats = new HashMap<>();
  private final List<Integer> formatOfStyle = new ArrayList<>();
  private final Map<Integer, Style> styles = new HashMap<>();
  private boolean from1904;

  void addFormat(int id, String code) {
    formats.put(id, code);
  }

  void addStyle(int formatId) {
    formatOfStyle.add(formatId);
  }

  void countFrom1904(boolean old) {
    from1904 = old;
  }

  /** The value that a cell of the given style shows. A time of day or a duration is text. */
  Object value(double number, int styleId) {
    Style style = styles.computeIfAbsent(styleId, this::style);
    boolean whole = number == Math.rint(number) && Math.abs(number) < EXACT_WHOLE;
    boolean shown = number >= 0 && number < AFTER_YEAR_9999;
    if (style.meaning == Meaning.CODE && whole && number >= 0) {
      return String.format(Locale.ROOT, "%0" + style.digits + "d", (long) number);
    } else if (style.meaning == Meaning.NUMBER || style.meaning == Meaning.CODE || !shown) {
      return whole
          ? (Object) (long) number
          : Double.isFinite(number) ? (Object) number : Double.toString(number);
    } else if (style.meaning == Meaning.DURATION || (style.meaning == Meaning.TIME && number < 1)) {
      long seconds = Math.round(number * SECONDS_IN_DAY);
      return String.format(
          Locale.ROOT, "%02d:%02d:%02d", seconds / 3600, seconds / 60 % 60, seconds % 60);
    }
    LocalDateTime time = DateUtil.getLocalDateTime(number, from1904);
    return style.meaning == Meaning.DATE && whole ? time.toLocalDate() : time;
  }

  private Style style(int styleId) {
    int id = styleId >= 0 && styleId < formatOfStyle.size() ? formatOfStyle.get(styleId) : 0;
    String format = formats.containsKey(id) ? formats.get(id) : builtIn(id);
    String code =
        DECORATION.matcher(format.toLowerCase(Locale.ROOT)).replaceAll("").split(";", -1)[0];
    boolean time = code.contains("h") || code.contains("s");
    Meaning meaning = Meaning.NUMBER;
    if (format.matches("0{2,30}")) {
      meaning = Meaning.CODE;
    } else if (code.replaceAll("s[.,]0+", "s").matches(".*[0#?].*")) {
      meaning = Meaning.NUMBER;
    } else if (code.contains("[")) {
      meaning = Meaning.DURATION;
    } else if (code.contains("d") || code.contains("y") || (code.contains("m") && !time)) {
      meaning = time ? Meaning.TIMESTAMP : Meaning.DATE;
    } else if (time) {
      meaning = Meaning.TIME;
    }
    return new Style(meaning, format.length());
  }

  /** East Asian versions of Excel have more built-in formats than POI knows. */
  private static String builtIn(int id) {
    if (id == 32 || id == 33) {
      return "h:mm:ss";
    } else if ((id >= 27 && id <= 36) || (id >= 50 && id <= 58)) {
      return "yyyy-mm-dd";
    }
    String known = BuiltinFormats.getBuiltinFormat(id);
    return known == null || known.startsWith("reserved") ? "" : known;
  }
}
