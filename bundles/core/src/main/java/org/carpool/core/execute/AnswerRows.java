package org.carpool.core.execute;

import static java.util.Objects.requireNonNull;

import java.util.AbstractList;
import java.util.List;
import java.util.Objects;
import java.util.RandomAccess;
import org.carpool.api.CarpoolException;
import org.carpool.api.ErrorCode;
import org.carpool.api.Row;
import org.jspecify.annotations.Nullable;

/** The rows of an answer, as a view of cells that a subclass keeps. */
abstract class AnswerRows extends AbstractList<List<@Nullable Object>> implements RandomAccess {
  final int width;

  AnswerRows(int width) {
    this.width = width;
  }

  /** Fields of some records that all have one schema, read in place. */
  static AnswerRows ofFields(@Nullable Object[] records, int size, int[] positions) {
    return new AnswerRows(positions.length) {
      @Override
      @Nullable Object cell(int row, int column) {
        return ((Row) requireNonNull(records[row])).get(positions[column]);
      }

      @Override
      public int size() {
        return size;
      }
    };
  }

  static void requireAtMost(int limit, int rows) {
    if (rows > limit) {
      throw new CarpoolException(
          ErrorCode.TOO_LARGE, "the answer has more than " + limit + " rows. Ask for fewer");
    }
  }

  abstract @Nullable Object cell(int row, int column);

  @Override
  public List<@Nullable Object> get(int row) {
    return new Line(Objects.checkIndex(row, size()));
  }

  private final class Line extends AbstractList<@Nullable Object> implements RandomAccess {
    private final int row;

    Line(int row) {
      this.row = row;
    }

    @Override
    public @Nullable Object get(int column) {
      return cell(row, Objects.checkIndex(column, width));
    }

    @Override
    public int size() {
      return width;
    }
  }
}
