package org.carpool.tabular;

import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import org.carpool.api.CarpoolException;
import org.carpool.api.Values;
import org.carpool.api.source.SourceConfig;

/**
 * The settings that settle what a file leaves open. Each is a list of values, where {@code
 * TABLE:VALUE} is for one table and a bare value for the others: {@code date.order = dmy,
 * orders:mdy}.
 */
public final class TableOptions {
  static final String ENCODING = "encoding";
  static final String DELIMITER = "delimiter";
  static final String DECIMAL_MARK = "decimal.mark";
  static final String DATE_ORDER = "date.order";
  static final String HEADER_ROW = "header.row";
  static final String TEXT_COLUMNS = "text.columns";
  static final String TOTAL_ROW = "total.row";

  private static final Map<String, String> CHARACTERS =
      Map.of(
          "comma",
          ",",
          "semicolon",
          ";",
          "tab",
          "\t",
          "\\t",
          "\t",
          "pipe",
          "|",
          "space",
          " ",
          "point",
          ".",
          "dot",
          ".");

  private final List<Setting> settings;
  private final Consumer<String> notes;

  /** One item of a key's list. An empty table stands for all. */
  private record Setting(String key, String table, String value) {}

  private TableOptions(List<Setting> settings, Consumer<String> notes) {
    this.settings = settings;
    this.notes = notes;
  }

  /** The keys that {@link #of} reads together with a source's own, for {@code SourceKind.keys}. */
  public static Set<String> keysWith(String... others) {
    Set<String> keys = new TreeSet<>(List.of(others));
    keys.addAll(
        List.of(
            ENCODING, DELIMITER, DECIMAL_MARK, DATE_ORDER, HEADER_ROW, TEXT_COLUMNS, TOTAL_ROW));
    return Collections.unmodifiableSet(keys);
  }

  /**
   * Reads the settings. What a reader assumes or leaves out goes to {@link SourceConfig#progress}.
   *
   * @throws CarpoolException if one has a value that it cannot take
   */
  public static TableOptions of(SourceConfig config) {
    List<Setting> settings = new ArrayList<>();
    for (String key : keysWith()) {
      String whole = config.get(key).orElse("");
      for (String item : whole.length() == 1 ? List.of(whole) : config.list(key)) {
        int colon = item.lastIndexOf(':', item.length() - 2);
        String table = item.substring(0, Math.max(colon, 0)).strip();
        settings.add(new Setting(key, table, checked(key, item.substring(colon + 1).strip())));
      }
    }
    return new TableOptions(List.copyOf(settings), config::progress);
  }

  private static String checked(String key, String text) {
    String word = text.toLowerCase(Locale.ROOT);
    String value = CHARACTERS.getOrDefault(word, word);
    String wanted =
        switch (key) {
          case ENCODING -> isCharset(text) ? null : "a name such as windows-1251";
          case DELIMITER ->
              value.matches("[^\\w\"]") ? null : "comma, semicolon, tab or one character";
          case DECIMAL_MARK -> value.matches("[.,]") ? null : "point or comma";
          case DATE_ORDER -> value.matches("dmy|mdy|ymd") ? null : "dmy, mdy or ymd";
          case HEADER_ROW -> value.matches("\\d{1,9}") ? null : "a row number, or 0 for none";
          case TOTAL_ROW -> value.matches("keep|skip") ? null : "keep or skip";
          default -> null;
        };
    if (wanted != null) {
      throw CarpoolException.badArgument(
          "the key \"%s\" takes %s, not %s".formatted(key, wanted, Values.print(text)));
    }
    return key.equals(TEXT_COLUMNS) ? text : value;
  }

  private static boolean isCharset(String name) {
    return name.matches("\\p{Alnum}[\\w.+-]*") && Charset.isSupported(name);
  }

  /** These options without the settings for other tables. */
  TableOptions narrowedTo(String table) {
    return new TableOptions(
        settings.stream()
            .filter(setting -> setting.table.isEmpty() || setting.table.equalsIgnoreCase(table))
            .sorted(Comparator.comparing(setting -> setting.table.isEmpty()))
            .toList(),
        notes);
  }

  Optional<String> get(String key) {
    return all(key).stream().findFirst();
  }

  List<String> all(String key) {
    return settings.stream()
        .filter(setting -> setting.key.equals(key))
        .map(Setting::value)
        .toList();
  }

  void note(String message) {
    notes.accept(message);
  }

  @Override
  public String toString() {
    return settings.stream().map(setting -> setting.key + "=" + setting.value).toList().toString();
  }
}
