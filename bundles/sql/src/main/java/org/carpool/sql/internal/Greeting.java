package org.carpool.sql.internal;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import org.carpool.sql.internal.wire.Fields;
import org.carpool.sql.internal.wire.SqlError;

/**
 * What a client says of itself in its first message.
 *
 * @param settings by their names in lower case
 * @param unknownOptions the extensions of the protocol that it asks for
 */
record Greeting(
    String user, String database, Map<String, String> settings, List<String> unknownOptions) {
  /** Reads what follows the protocol's version. */
  static Greeting read(Fields fields) {
    Map<String, String> given = new LinkedHashMap<>();
    for (String name = fields.text(); !name.isEmpty(); name = fields.text()) {
      given.put(name, fields.text());
    }
    fields.end();
    String user = given.remove("user");
    String database = given.remove("database");
    String replication = given.remove("replication");
    if (user == null || user.isEmpty()) {
      throw new SqlError("28000", "no user name was given. Use query or admin");
    } else if (replication != null && !replication.matches("(?i)false|off|no|0")) {
      throw SqlError.unsupported("replication is not supported");
    }
    Map<String, String> settings = options(Objects.toString(given.remove("options"), ""));
    List<String> unknown =
        given.keySet().stream().filter(name -> name.startsWith("_pq_.")).toList();
    unknown.forEach(given::remove);
    given.forEach((name, value) -> settings.put(name.toLowerCase(Locale.ROOT), value));
    return new Greeting(
        user, database == null || database.isEmpty() ? user : database, settings, unknown);
  }

  /** Reads {@code -c name=value} and {@code --name=value}. */
  private static Map<String, String> options(String line) {
    Map<String, String> settings = new HashMap<>();
    Deque<String> words = words(line);
    while (!words.isEmpty()) {
      String word = words.remove();
      String setting =
          word.equals("-c") && !words.isEmpty()
              ? words.remove()
              : word.matches("(?s)-[c-].*") ? word.substring(2) : "";
      int sign = setting.indexOf('=');
      if (sign <= 0) {
        throw new SqlError("42601", "the option \"" + word + "\" is not of the form -c name=value");
      }
      settings.put(
          setting.substring(0, sign).replace('-', '_').toLowerCase(Locale.ROOT),
          setting.substring(sign + 1));
    }
    return settings;
  }

  /** A backslash keeps the next character in its word. */
  private static Deque<String> words(String line) {
    Deque<String> words = new ArrayDeque<>();
    StringBuilder word = new StringBuilder();
    for (int i = 0; i <= line.length(); i++) {
      if (i < line.length() && !Character.isWhitespace(line.charAt(i))) {
        word.append(line.charAt(line.charAt(i) == '\\' && i + 1 < line.length() ? ++i : i));
      } else if (!word.isEmpty()) {
        words.add(word.toString());
        word.setLength(0);
      }
    }
    return words;
  }
}
