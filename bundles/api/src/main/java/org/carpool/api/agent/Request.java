package org.carpool.api.agent;

import java.time.Duration;
import java.util.AbstractMap;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.carpool.api.Values;
import org.jspecify.annotations.Nullable;

/** The immutable text of one request, and how to run it. */
public final class Request {
  private final String text;
  private Map<String, @Nullable Object> parameters = Map.of();
  private @Nullable Duration timeout;
  private int priority;
  private boolean effectsAllowed = true;
  private boolean repeatsRows;
  private int line = 1;
  private int column = 1;

  /** An immutable map that, unlike those of {@link Map#of}, may be asked for null. */
  private static final class Kept extends AbstractMap<String, @Nullable Object> {
    private final Map<String, @Nullable Object> entries;

    Kept(Map<String, @Nullable Object> entries) {
      this.entries = entries;
    }

    @Override
    public @Nullable Object get(@Nullable Object name) {
      return name == null ? null : entries.get(name);
    }

    @Override
    public Set<Entry<String, @Nullable Object>> entrySet() {
      return entries.entrySet();
    }
  }

  private Request(String text) {
    this.text = text;
  }

  private Request copy() {
    Request copy = new Request(text);
    copy.parameters = parameters;
    copy.timeout = timeout;
    copy.priority = priority;
    copy.effectsAllowed = effectsAllowed;
    copy.repeatsRows = repeatsRows;
    copy.line = line;
    copy.column = column;
    return copy;
  }

  /**
   * A request in the request language. Texts that differ only in their constants are parsed once.
   */
  public static Request of(String text) {
    return new Request(text);
  }

  /** This request with values for its {@code $name}s, each passed through {@link Values#of}. */
  public Request withParameters(Map<String, ?> values) {
    Request copy = copy();
    if (canKeep(values)) {
      copy.parameters = new Kept(Map.copyOf(values));
    } else {
      Map<String, @Nullable Object> converted = new LinkedHashMap<>(2 * values.size());
      values.forEach((name, value) -> converted.put(name, Values.of(value)));
      copy.parameters = Collections.unmodifiableMap(converted);
    }
    return copy;
  }

  /** Whether a map is immutable and holds values already. A copy is most of a waiting request. */
  @SuppressWarnings("ReferenceEquality") // Both calls return what they need not change.
  private static boolean canKeep(Map<String, ?> values) {
    for (Map.Entry<String, ?> entry : values.entrySet()) {
      Object value = entry.getValue();
      if (entry.getKey() == null || value == null || Values.of(value) != value) {
        return false;
      }
    }
    return Map.copyOf(values) == values;
  }

  /** This request with a time limit of its own. The agent's limit still caps it. */
  public Request withTimeout(Duration limit) {
    Request copy = copy();
    copy.timeout = limit;
    return copy;
  }

  /** This request with a priority: a higher one goes first under load. The default is 0. */
  public Request withPriority(int rank) {
    Request copy = copy();
    copy.priority = rank;
    return copy;
  }

  /** This request, refused as {@code unauthorized} if it calls an effect. */
  public Request withoutEffects() {
    Request copy = copy();
    copy.effectsAllowed = false;
    return copy;
  }

  /**
   * This request, whose answer has a row for each way to pick one row from every call, even where
   * those rows are equal, as in SQL.
   */
  public Request withRepeatedRows() {
    Request copy = copy();
    copy.repeatsRows = true;
    return copy;
  }

  /**
   * This request as part of a longer text, so that errors name the place there. Both count from 1.
   */
  public Request startingAt(int firstLine, int firstColumn) {
    Request copy = copy();
    copy.line = firstLine;
    copy.column = firstColumn;
    return copy;
  }

  public String text() {
    return text;
  }

  public Map<String, @Nullable Object> parameters() {
    return parameters;
  }

  public Optional<Duration> timeout() {
    return Optional.ofNullable(timeout);
  }

  public int priority() {
    return priority;
  }

  public boolean effectsAllowed() {
    return effectsAllowed;
  }

  public boolean repeatsRows() {
    return repeatsRows;
  }

  public int line() {
    return line;
  }

  public int column() {
    return column;
  }

  @Override
  public String toString() {
    return text;
  }
}
