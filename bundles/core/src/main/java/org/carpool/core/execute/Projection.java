package org.carpool.core.execute;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import org.carpool.api.Values;
import org.jspecify.annotations.Nullable;

/** The rows of an answer: the head's values for each binding, none repeated, in one flat array. */
final class Projection extends AnswerRows {
  private static final int ROWS_PER_CHARGE = 4096;
  private static final int MIN_ROWS_IN_PLACE = 16;

  private @Nullable Object[] cells;
  private int size;

  private Projection(int width, int capacity) {
    super(width);
    this.cells = new Object[width * capacity];
  }

  /**
   * Projects tuples on a request's head.
   *
   * @param origin the result whose rows the tuples are, if they are of one call with a schema
   */
  static AnswerRows of(Run run, Typing typing, Tuples tuples, @Nullable SharedResult origin) {
    Prepared prepared = run.prepared();
    int[] positions =
        origin == null || tuples.size < MIN_ROWS_IN_PLACE ? null : keyedFields(prepared, origin);
    if (positions == null) {
      return copy(run, typing, tuples);
    }
    requireAtMost(run.limits().answerRows(), tuples.size);
    return ofFields(
        tuples.column(prepared.operands[prepared.head[0]].slot()), tuples.size, positions);
  }

  /**
   * The positions of a head that has only fields, the first of which differs in all rows of a
   * shared result; else null. Such an answer needs no copy, and no search for repeated rows.
   */
  private static int @Nullable [] keyedFields(Prepared prepared, SharedResult origin) {
    int[] positions = new int[prepared.head.length];
    for (int column = 0; column < positions.length; column++) {
      int operand = prepared.head[column];
      if (!origin.isIndexable()
          || prepared.operands[operand].isFixed()
          || prepared.paths[operand].length() != 1) {
        return null;
      }
      positions[column] = prepared.paths[operand].position(requireNonNull(origin.schema));
    }
    HashIndex index = origin.hashed(positions[0]);
    return index != null && index.groups() == origin.size ? positions : null;
  }

  private static Projection copy(Run run, Typing typing, Tuples tuples) {
    int[] head = run.prepared().head;
    Projection rows = new Projection(head.length, Math.min(tuples.size, ROWS_PER_CHARGE));
    int[] seen =
        tuples.size < 2 ? null : new int[Integer.highestOneBit(Math.min(tuples.size, 1 << 28)) * 4];
    int limit = run.limits().answerRows();
    for (int i = 0; i < tuples.size; i++) {
      int start = rows.size * head.length;
      if (start + head.length > rows.cells.length) {
        rows.grow(run, tuples.size);
      }
      for (int column = 0; column < head.length; column++) {
        rows.cells[start + column] = typing.value(head[column], tuples, i);
      }
      if (seen == null || rows.isNew(seen)) {
        requireAtMost(limit, ++rows.size);
      }
    }
    if (rows.size * head.length < rows.cells.length / 2) {
      rows.cells = Arrays.copyOf(rows.cells, rows.size * head.length);
    }
    return rows;
  }

  private void grow(Run run, int most) {
    long length = Math.min(2L * size, most) * width;
    run.charge(4 * length);
    cells = Arrays.copyOf(cells, Math.toIntExact(length));
  }

  /** Looks the row after the last one up in a table of row numbers plus one, and adds it if new. */
  private boolean isNew(int[] seen) {
    int hash = 0;
    for (int column = 0; column < width; column++) {
      hash = (hash + Values.hash(cells[size * width + column])) * 0x9E3779B1;
    }
    int mask = seen.length - 1;
    int place = (hash ^ (hash >>> 15)) & mask;
    while (seen[place] != 0) {
      if (isSame(seen[place] - 1)) {
        return false;
      }
      place = (place + 1) & mask;
    }
    seen[place] = size + 1;
    return true;
  }

  private boolean isSame(int row) {
    for (int column = 0; column < width; column++) {
      if (Values.compare(cells[row * width + column], cells[size * width + column]) != 0) {
        return false;
      }
    }
    return true;
  }

  @Override
  @Nullable Object cell(int row, int column) {
    return cells[row * width + column];
  }

  @Override
  public int size() {
    return size;
  }
}
