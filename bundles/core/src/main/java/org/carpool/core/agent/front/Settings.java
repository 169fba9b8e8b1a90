package org.carpool.core.agent.front;

import java.time.Duration;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.Map;
import org.carpool.api.CarpoolException;
import org.carpool.api.Names;
import org.carpool.api.Values;
import org.jspecify.annotations.Nullable;

/** The checked, immutable content of {@code etc/carpool.agent.cfg}. */
public final class Settings {
  private final Map<Setting, String> values = new EnumMap<>(Setting.class);

  /**
   * Checks keys and values. A blank value stands for the default.
   *
   * @throws CarpoolException if a key is unknown or a value has the wrong form
   */
  public Settings(Map<String, String> given) {
    Map<String, Setting> known = new HashMap<>();
    for (Setting setting : Setting.values()) {
      known.put(setting.key(), setting);
    }
    given.forEach(
        (key, text) -> {
          Setting setting = known.get(key);
          if (setting == null) {
            throw CarpoolException.badArgument(Names.unknown(key, known.keySet(), "key"));
          } else if (!text.isBlank()) {
            values.put(setting, checked(setting, text.strip()));
          }
        });
  }

  private static String checked(Setting setting, String text) {
    if (!setting.form.test.test(text)) {
      throw CarpoolException.badArgument(
          "the key \"%s\" takes %s, not %s"
              .formatted(setting.key(), setting.form.phrase, Values.print(text)));
    }
    return text;
  }

  /** The value, or else the default; empty text if there is neither. */
  public String text(Setting setting) {
    return values.getOrDefault(setting, setting.fallback);
  }

  public boolean flag(Setting setting) {
    return Boolean.parseBoolean(text(setting));
  }

  public long number(Setting setting) {
    return Long.parseLong(text(setting));
  }

  /** At most a century, which still fits a clock in nanoseconds. */
  public Duration millis(Setting setting) {
    return Duration.ofMillis(Math.min(number(setting), Duration.ofDays(36_500).toMillis()));
  }

  /** Whether the file gives a value. */
  public boolean has(Setting setting) {
    return values.containsKey(setting);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Settings that && values.equals(that.values);
  }

  @Override
  public int hashCode() {
    return values.hashCode();
  }
}
