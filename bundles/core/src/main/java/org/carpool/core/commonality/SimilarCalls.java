package org.carpool.core.commonality;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The calls of one family, with their arguments as columns of ranks. Members count from zero. */
final class SimilarCalls {
  private static final int MAX_DIGIT_BITS = 16;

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

  /** Sorts by each key in turn, from the last, with a stable radix sort. */
  private int[] sort(List<SortKey> keys) {
    int[] order = new int[calls.size()];
    Arrays.setAll(order, member -> member);
    int bits = Math.min(MAX_DIGIT_BITS, Integer.SIZE - Integer.numberOfLeadingZeros(order.length));
    for (int k = keys.size() - 1; k >= 0; k--) {
      int[] column = requireNonNull(columns.get(keys.get(k).position()));
      int least = column[0];
      int greatest = column[0];
      for (int rank : column) {
        least = Math.min(least, rank);
        greatest = Math.max(greatest, rank);
      }
      int origin = keys.get(k).descending() ? greatest : least;
      for (int shift = 0; (long) (greatest - least) >> shift > 0; shift += bits) {
        order = byDigit(order, column, origin, shift, bits);
      }
    }
    return order;
  }

  /** Sorts by some bits of each member's distance from an origin. */
  private static int[] byDigit(int[] order, int[] column, int origin, int shift, int bits) {
    int mask = (1 << bits) - 1;
    int[] next = new int[mask + 2];
    for (int rank : column) {
      next[((Math.abs(rank - origin) >> shift) & mask) + 1]++;
    }
    for (int digit = 1; digit < next.length; digit++) {
      next[digit] += next[digit - 1];
    }
    int[] sorted = new int[order.length];
    for (int member : order) {
      sorted[next[(Math.abs(column[member] - origin) >> shift) & mask]++] = member;
    }
    return sorted;
  }
}
