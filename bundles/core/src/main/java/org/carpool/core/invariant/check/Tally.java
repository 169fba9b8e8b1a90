package org.carpool.core.invariant.check;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntBinaryOperator;
import java.util.stream.Collectors;
import org.carpool.api.Row;
import org.carpool.api.Values;
import org.jspecify.annotations.Nullable;

/** Rows, each with how often it is there. Values are equal as the engine finds them equal. */
public final class Tally {
  private static final int MAX_PRINTED = 300;

  /** By the row's key: the row as it came, for print, and its count. */
  private final Map<List<@Nullable Object>, Entry> entries = new LinkedHashMap<>();

  private record Entry(List<@Nullable Object> values, int count) {}

  /** Counts the rows of a call. */
  public static Tally of(Collection<@Nullable Object> rows) {
    Tally tally = new Tally();
    rows.forEach(row -> tally.add(Collections.singletonList(row)));
    return tally;
  }

  /** Counts the rows of an answer, which have a value for each column. */
  public static Tally ofTuples(Collection<List<@Nullable Object>> tuples) {
    Tally tally = new Tally();
    tuples.forEach(tally::add);
    return tally;
  }

  private void add(List<@Nullable Object> values) {
    List<@Nullable Object> key = values;
    if (values.size() != 1 || !(values.get(0) instanceof Row)) {
      key = new ArrayList<>(values);
      key.replaceAll(value -> value == null ? null : Values.key(value));
    }
    entries.merge(
        key, new Entry(values, 1), (old, unused) -> new Entry(old.values(), old.count() + 1));
  }

  public int size() {
    return entries.values().stream().mapToInt(Entry::count).sum();
  }

  /** Each row once. */
  Tally distinct() {
    return combine(this, (mine, theirs) -> 1);
  }

  Tally union(Tally other) {
    return combine(other, Math::max);
  }

  Tally intersect(Tally other) {
    return combine(other, Math::min);
  }

  private Tally combine(Tally other, IntBinaryOperator count) {
    Tally result = new Tally();
    for (Tally part : List.of(this, other)) {
      part.entries.forEach(
          (key, entry) -> {
            int times = count.applyAsInt(count(key), other.count(key));
            if (times > 0) {
              result.entries.put(key, new Entry(entry.values(), times));
            }
          });
    }
    return result;
  }

  private int count(List<@Nullable Object> key) {
    Entry entry = entries.get(key);
    return entry == null ? 0 : entry.count();
  }

  /**
   * Names a row that is here and not in the other tally, or is here more often.
   *
   * @param mine what to call this tally, such as "the left side"
   */
  public Optional<String> surplus(String mine, Tally other, String theirs) {
    List<List<@Nullable Object>> extra =
        entries.keySet().stream().filter(key -> count(key) > other.count(key)).toList();
    if (extra.isEmpty()) {
      return Optional.empty();
    }
    List<@Nullable Object> key = extra.get(0);
    String row =
        requireNonNull(entries.get(key)).values().stream()
            .map(Values::print)
            .collect(Collectors.joining(", "));
    String shown = row.length() > MAX_PRINTED ? row.substring(0, MAX_PRINTED) + " ..." : row;
    String more =
        extra.size() == 1
            ? ""
            : " (and "
                + (extra.size() - 1)
                + " more such "
                + (extra.size() == 2 ? "row)" : "rows)");
    return Optional.of(
        other.count(key) == 0
            ? "%s is in %s, but not in %s%s".formatted(shown, mine, theirs, more)
            : "%s is %d times in %s, but only %d in %s%s"
                .formatted(shown, count(key), mine, other.count(key), theirs, more));
  }

  /** Names a row in which the two tallies differ. */
  public Optional<String> difference(String mine, Tally other, String theirs) {
    return surplus(mine, other, theirs).or(() -> other.surplus(theirs, this, mine));
  }
}
