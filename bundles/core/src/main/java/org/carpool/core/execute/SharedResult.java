package org.carpool.core.execute;

import static java.util.Objects.requireNonNull;

import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.carpool.api.Row;
import org.carpool.api.Schema;
import org.carpool.core.commonality.SubConjunctionIndex;
import org.jspecify.annotations.Nullable;

/**
 * The complete rows of one fetch. Its columns are indexed once, when enough riders have wanted
 * them, and its memory is given back when the last rider is done.
 */
final class SharedResult {
  /** An index costs about as much as this many scans. */
  private static final int USES_BEFORE_INDEX = 3;

  private static final int MIN_ROWS_TO_INDEX = 16;
  private static final int MAX_KEPT_TUPLES = 1 << 20;
  private static final AtomicLong NUMBERS = new AtomicLong();

  final @Nullable Object[] rows;
  final int size;

  /** The schema of every row; null if they have none in common. */
  final @Nullable Schema schema;

  /** Puts shared results in one order for all requests; zero if only one request has it. */
  final long number;

  private final int riders;
  private final @Nullable Memory memory;
  private final long bytes;
  private int unfinished;
  private int keptTuples;
  private Column @Nullable [] columns;
  private @Nullable SubConjunctionIndex<Joins.Kept> joins;

  private static final class Column {
    int uses;
    @Nullable HashIndex hashed;
    @Nullable SortedIndex sorted;
  }

  SharedResult(
      @Nullable Object[] rows,
      int size,
      @Nullable Schema schema,
      int riders,
      @Nullable Memory memory,
      long bytes) {
    this.rows = rows;
    this.size = size;
    this.schema = schema;
    this.riders = riders;
    this.unfinished = riders;
    this.memory = memory;
    this.bytes = bytes;
    this.number = riders > 1 ? NUMBERS.incrementAndGet() : 0;
  }

  /** Whether it is large enough to be accounted for, so that each rider has to release it. */
  boolean holdsMemory() {
    return memory != null;
  }

  long unsharedBytes() {
    return riders == 1 ? bytes : 0;
  }

  synchronized void release() {
    if (--unfinished == 0 && memory != null) {
      memory.release(bytes);
    }
  }

  /** Whether any index could pay. */
  boolean isIndexable() {
    return riders >= USES_BEFORE_INDEX && size >= MIN_ROWS_TO_INDEX && schema != null;
  }

  /** The hash index on a field of an indexable result; null while a scan is cheaper. */
  synchronized @Nullable HashIndex hashed(int position) {
    Column column = column(position);
    if (column.hashed == null && ++column.uses >= USES_BEFORE_INDEX) {
      @Nullable Object[] keys = new Object[size];
      for (int i = 0; i < size; i++) {
        keys[i] = HashIndex.key(((Row) requireNonNull(rows[i])).get(position));
      }
      column.hashed = new HashIndex(keys);
    }
    return column.hashed;
  }

  /** The sorted index on a field of an indexable result; null while a scan is cheaper. */
  synchronized @Nullable SortedIndex sorted(int position) {
    Column column = column(position);
    HashIndex groups = hashed(position);
    if (column.sorted == null && groups != null) {
      column.sorted = new SortedIndex(groups);
    }
    return column.sorted;
  }

  private Column column(int position) {
    if (columns == null) {
      columns =
          Stream.generate(Column::new).limit(requireNonNull(schema).size()).toArray(Column[]::new);
    }
    return columns[position];
  }

  /** The joins that riders have computed from this result and later ones. */
  synchronized SubConjunctionIndex<Joins.Kept> joins() {
    if (joins == null) {
      joins = new SubConjunctionIndex<>();
    }
    return joins;
  }

  /** Whether one more join may be kept. */
  synchronized boolean admits(int tuples) {
    boolean fits = keptTuples + (long) tuples <= MAX_KEPT_TUPLES;
    keptTuples += fits ? tuples : 0;
    return fits;
  }
}
