package org.carpool.core.operator;

import java.util.HashMap;
import java.util.Map;
import org.carpool.api.Values;
import org.jspecify.annotations.Nullable;

/** Groups the places of an array of keys by key. A null key is in no group. */
public final class HashIndex {
  private final Map<Object, Integer> groups = new HashMap<>();
  private final int[] groupOf;
  private final int[] starts;
  private final int[] members;

  /** Indexes keys that were made by {@link #key}. */
  HashIndex(@Nullable Object[] keys) {
    groupOf = new int[keys.length];
    for (int i = 0; i < keys.length; i++) {
      Integer group = keys[i] == null ? Integer.valueOf(-1) : groups.get(keys[i]);
      if (group == null) {
        group = groups.size();
        groups.put(keys[i], group);
      }
      groupOf[i] = group;
    }
    starts = new int[groups.size() + 1];
    members = bucket(groupOf, starts);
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
    Integer group = key == null ? null : groups.get(key);
    return group == null ? -1 : group;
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
    Object[] keys = new Object[groups.size()];
    groups.forEach((key, group) -> keys[group] = key);
    return keys;
  }
}
