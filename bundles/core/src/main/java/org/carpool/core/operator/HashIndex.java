package org.carpool.core.operator;

import java.util.Arrays;
import org.carpool.api.Values;
import org.jspecify.annotations.Nullable;

/** Groups the places of an array of keys by key. A null key is in no group. */
public final class HashIndex {
  /** The distinct keys, by group. */
  private final Object[] keys;

  /** A hash table of groups plus one. */
  private final int[] cells;

  private final int[] groupOf;
  private final int[] starts;
  private final int[] members;

  /** Indexes keys that were made by {@link #key}. */
  HashIndex(@Nullable Object[] column) {
    keys = new Object[column.length];
    cells = new int[Integer.highestOneBit(Math.min(column.length | 1, 1 << 28)) * 4];
    groupOf = new int[column.length];
    int groups = 0;
    for (int i = 0; i < column.length; i++) {
      Object key = column[i];
      int cell = key == null ? -1 : cell(key);
      if (key != null && cells[cell] == 0) {
        keys[groups] = key;
        cells[cell] = ++groups;
      }
      groupOf[i] = key == null ? -1 : cells[cell] - 1;
    }
    starts = new int[groups + 1];
    members = bucket(groupOf, starts);
  }

  /** The cell of a key in the table, or the empty one for it. */
  private int cell(Object key) {
    int hash = key.hashCode() * 0x9E3779B1;
    int cell = (hash ^ (hash >>> 15)) & (cells.length - 1);
    while (cells[cell] != 0 && !key.equals(keys[cells[cell] - 1])) {
      cell = (cell + 1) & (cells.length - 1);
    }
    return cell;
  }

  /** The key under which a value is found; null for one that equals nothing. */
  static @Nullable Object key(@Nullable Object value) {
    return value == null || Values.isUnknown(value) ? null : Values.key(value);
  }

  /** Sorts places by their bucket, skipping those without one, and fills in where each starts. */
  public static int[] bucket(int[] bucketOf, int[] starts) {
    for (int bucket : bucketOf) {
      if (bucket >= 0) {
        starts[bucket + 1]++;
      }
    }
    for (int i = 1; i < starts.length; i++) {
      starts[i] += starts[i - 1];
    }
    int[] next = starts.clone();
    int[] places = new int[starts[starts.length - 1]];
    for (int place = 0; place < bucketOf.length; place++) {
      if (bucketOf[place] >= 0) {
        places[next[bucketOf[place]]++] = place;
      }
    }
    return places;
  }

  int groups() {
    return starts.length - 1;
  }

  /** The group of a key, or -1. */
  int find(@Nullable Object key) {
    return key == null ? -1 : cells[cell(key)] - 1;
  }

  /** For each place, its group or -1. Not to be changed. */
  int[] groupOf() {
    return groupOf;
  }

  /** The places, group after group. Not to be changed. */
  int[] members() {
    return members;
  }

  /** Where a group starts in {@link #members}; the next one's start is its end. */
  int start(int group) {
    return starts[group];
  }

  /** The keys, by group. */
  Object[] keys() {
    return Arrays.copyOf(keys, groups());
  }
}
