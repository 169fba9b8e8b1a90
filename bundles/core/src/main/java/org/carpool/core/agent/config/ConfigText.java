package org.carpool.core.agent.config;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.carpool.api.CarpoolException;
import org.carpool.api.Values;

/** The syntax of {@code .cfg} files: {@code key = value} lines, with no escapes. */
public final class ConfigText {
  private static final Pattern ENTRY =
      Pattern.compile("([^\\s=:]+)\\h*[=:]\\h*(.*)", Pattern.DOTALL);
  private static final Pattern PADDING = Pattern.compile("^\\h+|\\h+$");
  private static final Pattern VARIABLE = Pattern.compile("\\$\\{env:([^}:]*)(?::-([^}]*))?}");

  private ConfigText() {}

  /**
   * Reads keys and values. A backslash is itself, as in a Windows path, except after a space or a
   * comma at the end of a line, where it continues the value.
   *
   * @throws CarpoolException that names the line, but never shows it: it may hold a password
   */
  public static Map<String, String> parse(String text) {
    Map<String, String> entries = new LinkedHashMap<>();
    Set<String> keys = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
    List<String> lines = text.lines().map(line -> PADDING.matcher(line).replaceAll("")).toList();
    for (int i = 0; i < lines.size(); i++) {
      String line = lines.get(i);
      if (line.isEmpty() || line.startsWith("#") || line.startsWith("!")) {
        continue;
      }
      String place = "line " + (i + 1) + ": ";
      while ((line.endsWith(" \\") || line.endsWith(",\\")) && i + 1 < lines.size()) {
        line = line.substring(0, line.length() - 1) + lines.get(++i);
      }
      Matcher entry = ENTRY.matcher(line);
      if (!entry.matches()) {
        throw CarpoolException.badArgument(place + "expected key = value");
      } else if (!keys.add(entry.group(1))) {
        throw CarpoolException.badArgument(
            place + "the key " + Values.print(entry.group(1)) + " is there twice");
      }
      entries.put(entry.group(1), entry.group(2));
    }
    return entries;
  }

  /**
   * Replaces each {@code ${env:NAME}} and {@code ${env:NAME:-default}}.
   *
   * @throws CarpoolException if a variable without a default is not set
   */
  public static Map<String, String> expand(
      Map<String, String> entries, Map<String, String> environment) {
    Map<String, String> expanded = new LinkedHashMap<>();
    entries.forEach(
        (key, value) ->
            expanded.put(
                key,
                VARIABLE
                    .matcher(value)
                    .replaceAll(use -> Matcher.quoteReplacement(lookUp(key, use, environment)))));
    return expanded;
  }

  private static String lookUp(
      String key, java.util.regex.MatchResult use, Map<String, String> environment) {
    String value = environment.getOrDefault(use.group(1), use.group(2));
    if (value == null) {
      throw CarpoolException.badArgument(
          "the key %s reads the environment variable %s, which is not set"
              .formatted(Values.print(key), Values.print(use.group(1))));
    }
    return value;
  }
}
