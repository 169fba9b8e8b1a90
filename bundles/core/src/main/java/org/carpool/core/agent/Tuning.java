package org.carpool.core.agent;

import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Function;
import org.carpool.core.agent.front.Setting;
import org.carpool.core.agent.front.Settings;
import org.carpool.core.merge.Strategy;
import org.carpool.core.schedule.Engine;
import org.carpool.core.schedule.Limits;
import org.jspecify.annotations.Nullable;

/** Applies {@code etc/carpool.agent.cfg} to the engine. */
final class Tuning {
  private final Engine engine;
  private final Map<String, String> flags = new HashMap<>();
  private final Limits usual;
  private volatile Settings settings;

  /**
   * Starts with the defaults.
   *
   * @param properties gives the ports of the command line, which outrank the file's
   */
  Tuning(Engine engine, Limits usual, Function<String, @Nullable String> properties) {
    this.engine = engine;
    this.usual = usual;
    flags.compute(Setting.HTTP_PORT.key(), (key, none) -> properties.apply("carpool.port"));
    flags.compute(Setting.SQL_PORT.key(), (key, none) -> properties.apply("carpool.sql.port"));
    settings = read(Map.of());
  }

  Settings settings() {
    return settings;
  }

  /** Takes all of the entries, or throws and takes none. */
  void apply(Map<String, String> entries) {
    Settings next = read(entries);
    String name = next.text(Setting.STRATEGY);
    Strategy strategy = name.isEmpty() ? Strategy.DEFAULT : Strategy.parse(name);
    engine.limits(
        new Limits(
            count(next, Setting.MAX_REQUEST_LENGTH, usual.requestLength()),
            count(next, Setting.MAX_ANSWER_ROWS, usual.answerRows()),
            next.has(Setting.MAX_MEMORY_BYTES)
                ? next.number(Setting.MAX_MEMORY_BYTES)
                : usual.memoryBytes(),
            count(next, Setting.MAX_QUEUE_LENGTH, usual.queueLength()),
            time(next, Setting.TIMEOUT_MS, usual.timeout()),
            time(next, Setting.SOURCE_WAIT_MS, usual.swapWait())));
    // One that was chosen in the console stays until the file names another.
    if (!name.equals(settings.text(Setting.STRATEGY))) {
      engine.strategy(strategy);
    }
    settings = next;
  }

  private Settings read(Map<String, String> entries) {
    Map<String, String> all = new HashMap<>(entries);
    all.putAll(flags);
    return new Settings(all);
  }

  private static int count(Settings settings, Setting key, int otherwise) {
    return settings.has(key) ? (int) Math.min(Integer.MAX_VALUE, settings.number(key)) : otherwise;
  }

  private static Duration time(Settings settings, Setting key, Duration otherwise) {
    return settings.has(key) ? settings.millis(key) : otherwise;
  }
}
