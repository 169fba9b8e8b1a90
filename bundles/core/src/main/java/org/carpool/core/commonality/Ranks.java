package org.carpool.core.commonality;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.carpool.api.Values;

/**
 * Replaces argument values by their ranks among all values of a search, so that grouping and
 * sorting calls is work on arrays of ints.
 */
final class Ranks {
  private final Map<Object, Integer> numbers = new HashMap<>();
  private final List<int[]> columns = new ArrayList<>();

  /** A column for one argument of some calls. It holds their ranks once {@link #settle} has run. */
  int[] column(List<GroundCall> calls, int position) {
    int[] column = new int[calls.size()];
    Object last = null;
    for (int i = 0; i < column.length; i++) {
      Object value = requireNonNull(calls.get(i).arguments().get(position));
      column[i] =
          value.equals(last)
              ? column[i - 1]
              : numbers.computeIfAbsent(Values.key(value), unused -> numbers.size());
      last = value;
    }
    columns.add(column);
    return column;
  }

  void settle() {
    List<Object> values = new ArrayList<>(numbers.keySet());
    int[] rankOf = new int[values.size()];
    int rank = 0;
    // Only ranks within a family are compared, and whole numbers sort far quicker by themselves.
    if (values.stream().noneMatch(value -> value instanceof Number && !(value instanceof Long))) {
      long[] wholes =
          values.stream().filter(Long.class::isInstance).mapToLong(Long.class::cast).toArray();
      Arrays.sort(wholes);
      for (long whole : wholes) {
        rankOf[requireNonNull(numbers.get(whole))] = rank++;
      }
      values.removeIf(Long.class::isInstance);
    }
    values.sort(Values::compare);
    for (Object value : values) {
      rankOf[requireNonNull(numbers.get(value))] = rank++;
    }
    for (int[] column : columns) {
      for (int i = 0; i < column.length; i++) {
        column[i] = rankOf[column[i]];
      }
    }
  }
}
