package org.carpool.core.commonality;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The calls of one family, with their arguments as columns of ranks. Members count from zero. */
final class SimilarCalls {
  final List<GroundCall> calls = new ArrayList<>();

  /** For each member, its place in the list that is searched. */
  final List<Integer> places = new ArrayList<>();

  private final Map<Integer, int[]> columns = new HashMap<>();
  private final Map<List<SortKey>, int[]> orders = new HashMap<>();
  private boolean anyUnordered;

  /** An argument to sort by. */
  record SortKey(int position, boolean descending) {}

  void add(GroundCall call, int place) {
    calls.add(call);
    places.add(place);
    for (int i = 0; !anyUnordered && i < call.arguments().size(); i++) {
      anyUnordered = !call.arguments().isOrdered(i);
    }
  }

  boolean anyUnordered() {
    return anyUnordered;
  }

  int[] column(int position, Ranks ranks) {
    return columns.computeIfAbsent(position, unused -> ranks.column(calls, position));
  }

  /** The members in an order of columns that were made before. Rules often share one. */
  int[] sorted(List<SortKey> keys) {
    return orders.computeIfAbsent(keys, this::sort);
  }

  /** Sorts by each key in turn, from the last. The place in the low bits keeps each pass stable. */
  private int[] sort(List<SortKey> keys) {
    int[] order = new int[calls.size()];
    Arrays.setAll(order, member -> member);
    long[] packed = new long[order.length];
    for (int k = keys.size() - 1; k >= 0; k--) {
      int[] column = requireNonNull(columns.get(keys.get(k).position()));
      long sign = keys.get(k).descending() ? -1 : 1;
      for (int i = 0; i < order.length; i++) {
        packed[i] = (sign * column[order[i]]) << Integer.SIZE | i;
      }
      Arrays.sort(packed);
      int[] before = order;
      order = new int[before.length];
      for (int i = 0; i < order.length; i++) {
        order[i] = before[(int) packed[i]];
      }
    }
    return order;
  }
}
