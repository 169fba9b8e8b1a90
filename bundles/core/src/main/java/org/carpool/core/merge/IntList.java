package org.carpool.core.merge;

import java.util.Arrays;
import java.util.BitSet;
import java.util.function.IntConsumer;

/** A growing list of ints, without boxes. */
public final class IntList {
  private int[] items;
  private int size;

  public IntList(int capacity) {
    items = new int[Math.max(1, capacity)];
  }

  public static IntList of(int item) {
    IntList list = new IntList(1);
    list.add(item);
    return list;
  }

  public void add(int item) {
    if (size == items.length) {
      items = Arrays.copyOf(items, 2 * size + 2);
    }
    items[size++] = item;
  }

  public int get(int index) {
    return items[index];
  }

  public void set(int index, int item) {
    items[index] = item;
  }

  public int[] toArray() {
    return Arrays.copyOf(items, size);
  }

  public int size() {
    return size;
  }

  /** The items in rising order. They have to be distinct, and from zero to below a bound. */
  int[] sorted(int bound) {
    int[] sorted = Arrays.copyOf(items, size);
    if (size < bound / Long.SIZE || size == 1) {
      Arrays.sort(sorted);
      return sorted;
    }
    BitSet present = new BitSet(bound);
    forEach(present::set);
    for (int i = 0, item = present.nextSetBit(0); item >= 0; item = present.nextSetBit(item + 1)) {
      sorted[i++] = item;
    }
    return sorted;
  }

  public void forEach(IntConsumer action) {
    for (int i = 0; i < size; i++) {
      action.accept(items[i]);
    }
  }
}
