package org.carpool.api.source;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.carpool.api.CarpoolException;
import org.carpool.api.Values;

/** The settings of one source, with {@code ${env:NAME}} already replaced. */
public final class SourceConfig {
  /** The key, open to every kind, that limits the calls in flight. */
  public static final String MAX_CONCURRENT_CALLS = "max.concurrent.calls";

  /** The key, open to every kind, that limits the calls begun in a second. */
  public static final String MAX_CALLS_PER_SECOND = "max.calls.per.second";

  private static final int DEFAULT_CONCURRENT_CALLS = 4;

  private final String name;
  private final Path home;
  private final Map<String, String> settings;
  private final Consumer<String> progress;

  /**
   * Describes a source.
   *
   * @param home the agent's folder
   * @param progress where {@link #progress} goes
   */
  public SourceConfig(
      String name, Path home, Map<String, String> settings, Consumer<String> progress) {
    this.name = name;
    this.home = home.toAbsolutePath().normalize();
    this.settings = Map.copyOf(settings);
    this.progress = progress;
  }

  /** What requests call the source. */
  public String name() {
    return name;
  }

  /** A folder under the agent's {@code data/} for this source alone. It may not exist yet. */
  public Path dataFolder() {
    return home.resolve("data").resolve("sources").resolve(name);
  }

  /** A setting without its outer spaces; empty if it is missing or blank. */
  public Optional<String> get(String key) {
    return Optional.ofNullable(settings.get(key))
        .map(String::strip)
        .filter(text -> !text.isEmpty());
  }

  /** A setting that has to be there. */
  public String require(String key) {
    return get(key)
        .orElseThrow(() -> CarpoolException.badArgument("the key \"" + key + "\" is missing"));
  }

  /** A setting that is a path; a relative one starts at the agent's folder. */
  public Optional<Path> path(String key) {
    return get(key).map(path -> home.resolve(path).normalize());
  }

  /** A setting that is a list with commas between its items. */
  public List<String> list(String key) {
    return Arrays.stream(get(key).orElse("").split(",", -1))
        .map(String::strip)
        .filter(item -> !item.isEmpty())
        .toList();
  }

  /** A setting that is a whole number above zero. */
  public int positive(String key, int otherwise) {
    String text = get(key).orElse(null);
    if (text == null) {
      return otherwise;
    } else if (!text.matches("0*[1-9]\\d{0,8}")) {
      throw CarpoolException.badArgument(
          "the key \"" + key + "\" takes a whole number above zero, not " + Values.print(text));
    }
    return Integer.parseInt(text);
  }

  /** The most calls that the engine has in flight on the source; a fit size for a pool. */
  public int maxConcurrentCalls() {
    return positive(MAX_CONCURRENT_CALLS, DEFAULT_CONCURRENT_CALLS);
  }

  /** Tells the user how a long load is going. */
  public void progress(String message) {
    progress.accept(message);
  }
}
