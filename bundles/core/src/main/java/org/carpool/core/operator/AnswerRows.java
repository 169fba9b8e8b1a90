package org.carpool.core.operator;

import static java.util.Objects.requireNonNull;

import java.util.AbstractList;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Objects;
import java.util.RandomAccess;
import org.carpool.api.Row;
import org.jspecify.annotations.Nullable;

/** The rows of an answer, as a view of one array. */
public final class AnswerRows extends AbstractList<List<@Nullable Object>> implements RandomAccess {
  public static final AnswerRows NONE = ofCells(new Object[0], 0, 0, 0);

  private final @Nullable Object[] values;
  private final int first;
  private final int size;
  private final int width;

  /** Where the columns are in each record; null if the values are the cells themselves. */
  private final int @Nullable [] positions;

  private AnswerRows(
      @Nullable Object[] values, int first, int size, int width, int @Nullable [] positions) {
    this.values = values;
    this.first = first;
    this.size = size;
    this.width = width;
    this.positions = positions;
  }

  /** Cells, row after row, from the given first row on. */
  static AnswerRows ofCells(@Nullable Object[] cells, int first, int size, int width) {
    return new AnswerRows(cells, first, size, width, null);
  }

  /** Fields of some records that all have one schema, read in place. */
  static AnswerRows ofFields(@Nullable Object[] records, int size, int[] positions) {
    return new AnswerRows(records, 0, size, positions.length, positions);
  }

  @Override
  public List<@Nullable Object> get(int row) {
    return new Line(Objects.checkIndex(row, size));
  }

  @Override
  public int size() {
    return size;
  }

  /**
   * The inherited one is shared with all other lists, which keeps the compiler from inlining it.
   */
  @Override
  public Iterator<List<@Nullable Object>> iterator() {
    return new Iterator<>() {
      private int next;

      @Override
      public boolean hasNext() {
        return next < size;
      }

      @Override
      public List<@Nullable Object> next() {
        if (next >= size) {
          throw new NoSuchElementException();
        }
        return new Line(next++);
      }
    };
  }

  private final class Line extends AbstractList<@Nullable Object> implements RandomAccess {
    private final int row;

    Line(int row) {
      this.row = first + row;
    }

    @Override
    public @Nullable Object get(int column) {
      return positions == null
          ? values[row * width + Objects.checkIndex(column, width)]
          : ((Row) requireNonNull(values[row])).get(positions[column]);
    }

    @Override
    public int size() {
      return width;
    }
  }
}
