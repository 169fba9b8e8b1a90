package org.carpool.core.execute;

import java.util.AbstractList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.RandomAccess;
import org.carpool.api.CarpoolException;
import org.carpool.api.ErrorCode;
import org.carpool.api.Values;
import org.jspecify.annotations.Nullable;

/** The rows of an answer: the head's values for each binding, none repeated, in one flat array. */
final class Projection extends AbstractList<List<@Nullable Object>> implements RandomAccess {
  private static final int ROWS_PER_CHARGE = 4096;

  private final int width;
  private @Nullable Object[] cells;
  private int size;

  private Projection(int width, int capacity) {
    this.width = width;
    this.cells = new Object[width * capacity];
  }

  /**
   * Projects tuples on a request's head.
   *
   * @param distinct whether it is known that no two tuples give the same row
   */
  static Projection of(Run run, Typing typing, Tuples tuples, boolean distinct) {
    int[] head = run.prepared().head;
    Projection rows = new Projection(head.length, Math.min(tuples.size, ROWS_PER_CHARGE));
    int[] seen =
        distinct || tuples.size < 2
            ? null
            : new int[Integer.highestOneBit(Math.min(tuples.size, 1 << 28)) * 4];
    int limit = run.limits().answerRows();
    for (int i = 0; i < tuples.size; i++) {
      int start = rows.size * head.length;
      if (start + head.length > rows.cells.length) {
        rows.grow(run, tuples.size);
      }
      for (int column = 0; column < head.length; column++) {
        rows.cells[start + column] = typing.value(head[column], tuples, i);
      }
      if ((seen == null || rows.isNew(seen)) && ++rows.size > limit) {
        throw new CarpoolException(
            ErrorCode.TOO_LARGE, "the answer has more than " + limit + " rows. Ask for fewer");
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
  public List<@Nullable Object> get(int row) {
    return new Line(Objects.checkIndex(row, size) * width);
  }

  @Override
  public int size() {
    return size;
  }

  /** A view of one row. */
  private final class Line extends AbstractList<@Nullable Object> implements RandomAccess {
    private final int start;

    Line(int start) {
      this.start = start;
    }

    @Override
    public @Nullable Object get(int column) {
      return cells[start + Objects.checkIndex(column, width)];
    }

    @Override
    public int size() {
      return width;
    }
  }
}
