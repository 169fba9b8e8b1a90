package org.carpool.tabular;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.carpool.api.Type;
import org.carpool.api.Values;
import org.jspecify.annotations.Nullable;

/** Tries every reading on all the cells of a column. */
final class ColumnProfile {
  /** A reading that has failed this much more often than not is no longer counted. */
  private static final int HOPELESS = 20;

  private static final Pattern FOOTNOTE = Pattern.compile("\\(\\d+\\)|\\d+-");
  private static final Pattern WITH_UNIT = Pattern.compile("[-+]?\\d[\\d.,]*\\h?(%|°?\\p{L}{1,3})");

  private final List<Reading> numbers = readings(Notation.values());
  private final List<Reading> dates = readings(DateOrder.values());
  private final Reading truth = new Reading(Type.BOOLEAN);
  private long count;
  private long footnotes;
  private @Nullable Example first;
  private @Nullable String unit;
  private int maxLength;

  /** The first cell that each pair of readings reads differently, by the set of that pair. */
  private final Map<Set<Reading>, Example> disagreements = new HashMap<>();

  record Example(long row, Object cell) {}

  private static List<Reading> readings(Object[] conventions) {
    return Arrays.stream(conventions).map(Reading::new).toList();
  }

  void add(long row, Object cell) {
    String text = cell instanceof String typed ? typed : "";
    maxLength =
        Math.max(maxLength, cell instanceof String ? text.length() : Values.text(cell).length());
    if (isWorthTrying(numbers)) {
      footnotes += footnotes == count && FOOTNOTE.matcher(text).matches() ? 1 : 0;
      add(numbers, text.indexOf('.') >= 0 || text.indexOf(',') >= 0, row, cell);
    }
    if (first == null) {
      first = new Example(row, cell);
      Matcher match = WITH_UNIT.matcher(text);
      unit = match.matches() ? match.group(1) : null;
    } else if (unit != null && !text.endsWith(unit)) {
      unit = null;
    }
    if (isWorthTrying(dates)) {
      add(dates, DateOrder.matters(Cells.strip(text)), row, cell);
    }
    if (truth.misfit == null) {
      truth.add(row, cell, truth.parse(cell));
    }
    count++;
  }

  private boolean isWorthTrying(List<Reading> rivals) {
    for (int i = 0; i < rivals.size(); i++) {
      if (isWorthTrying(rivals.get(i))) {
        return true;
      }
    }
    return false;
  }

  private boolean isWorthTrying(Reading reading) {
    return count < 2 * reading.fitting + HOPELESS;
  }

  private void add(List<Reading> rivals, boolean mayDiffer, long row, Object cell) {
    if (!mayDiffer) {
      Object value = rivals.get(0).parse(cell);
      for (int i = 0; i < rivals.size(); i++) {
        rivals.get(i).add(row, cell, value);
      }
      return;
    }
    @Nullable Object[] values = new Object[rivals.size()];
    for (int i = 0; i < values.length; i++) {
      Reading reading = rivals.get(i);
      values[i] = isWorthTrying(reading) ? reading.parse(cell) : null;
      reading.add(row, cell, values[i]);
      for (int j = 0; j < i; j++) {
        if (reading.fits() && rivals.get(j).fits() && !Objects.equals(values[i], values[j])) {
          disagreements.putIfAbsent(Set.of(reading, rivals.get(j)), new Example(row, cell));
        }
      }
    }
  }

  /** The first cell of a column that has some. */
  Example first() {
    return requireNonNull(first);
  }

  /** Whether every cell is like {@code 12 kg} or {@code (12)}, which may be meant as a number. */
  boolean isAlmostNumeric() {
    return count > 0 && (unit != null || footnotes == count);
  }

  long count() {
    return count;
  }

  int maxLength() {
    return maxLength;
  }

  /** The readings that fit every cell. With none, the column is text. */
  List<Reading> candidates() {
    return all().filter(Reading::fits).toList();
  }

  /** The reading that fits the most cells, if that is at least half of them. */
  Optional<Reading> nearest() {
    return all()
        .max(Comparator.comparingLong(reading -> reading.fitting))
        .filter(reading -> reading.misfit != null && reading.fitting * 2 >= count);
  }

  private Stream<Reading> all() {
    // Alone, (1) and (2) are labels.
    List<Reading> numeric = footnotes == count ? List.of() : numbers;
    return Stream.of(numeric, dates, List.of(truth)).flatMap(List::stream);
  }

  /** A cell that two of the readings read differently. */
  Optional<Example> disagreement(List<Reading> readings) {
    return disagreements.entrySet().stream()
        .filter(entry -> readings.containsAll(entry.getKey()))
        .map(Map.Entry::getValue)
        .min(Comparator.comparingLong(Example::row));
  }
}
