package org.carpool.core.operator;

import static java.util.Objects.requireNonNull;

import java.util.concurrent.atomic.AtomicLong;
import org.carpool.api.Row;
import org.carpool.api.Schema;
import org.carpool.core.commonality.SubConjunctionIndex;
import org.jspecify.annotations.Nullable;

/**
 * The complete rows of one fetch. A column is indexed when enough riders have wanted it. Threads
 * may race to make an index, to equal effect.
 */
public final class Result {
  /** An index costs about as much as this many scans. */
  private static final int USES_BEFORE_INDEX = 3;

  /** Among so many riders, a column that one wants is wanted by others too. */
  private static final int SURE_RIDERS = 32;

  private static final int MIN_ROWS_TO_INDEX = 16;
  private static final AtomicLong NUMBERS = new AtomicLong();

  final @Nullable Object[] rows;
  final int size;

  /** The schema of every row; null if they have none in common. */
  final @Nullable Schema schema;

  private final int riders;
  private volatile @Nullable Shared shared;

  /** What riders leave for one another. */
  static final class Shared {
    /** Puts results in one order for all requests. */
    final long number = NUMBERS.incrementAndGet();

    /** The joins that riders have computed from this result and later ones. */
    final SubConjunctionIndex<ReuseJoins.Kept> joins = new SubConjunctionIndex<>();

    final AtomicLong keptTuples = new AtomicLong();
    private final int[] uses;
    private final @Nullable HashIndex[] hashed;
    private final @Nullable SortedIndex[] sorted;

    Shared(int fields) {
      uses = new int[fields];
      hashed = new HashIndex[fields];
      sorted = new SortedIndex[fields];
    }
  }

  /** Takes over the first rows of an array, for so many requests. */
  public Result(@Nullable Object[] rows, int size, @Nullable Schema schema, int riders) {
    this.rows = rows;
    this.size = size;
    this.schema = schema;
    this.riders = riders;
  }

  public boolean isShared() {
    return riders > 1;
  }

  /** Whether any index could pay. */
  boolean isIndexable() {
    return riders >= USES_BEFORE_INDEX && size >= MIN_ROWS_TO_INDEX && schema != null;
  }

  Shared shared() {
    Shared known = shared;
    if (known == null) {
      known = new Shared(schema == null ? 0 : schema.size());
      shared = known;
    }
    return known;
  }

  /** The hash index on a field of an indexable result; null while a scan is cheaper. */
  @Nullable HashIndex hashed(int position) {
    Shared indexes = shared();
    HashIndex index = indexes.hashed[position];
    if (index == null && (riders >= SURE_RIDERS || ++indexes.uses[position] >= USES_BEFORE_INDEX)) {
      @Nullable Object[] keys = new Object[size];
      for (int i = 0; i < size; i++) {
        keys[i] = HashIndex.key(((Row) requireNonNull(rows[i])).get(position));
      }
      index = new HashIndex(keys);
      indexes.hashed[position] = index;
    }
    return index;
  }

  /** The sorted index on a field of an indexable result; null while a scan is cheaper. */
  @Nullable SortedIndex sorted(int position) {
    Shared indexes = shared();
    SortedIndex index = indexes.sorted[position];
    HashIndex groups = index == null ? hashed(position) : null;
    if (groups != null) {
      index = new SortedIndex(groups, rows);
      indexes.sorted[position] = index;
    }
    return index;
  }
}
