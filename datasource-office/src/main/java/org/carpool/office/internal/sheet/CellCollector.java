package org.carpool.office.internal.sheet;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.poi.ss.util.CellReference;
import org.carpool.api.CarpoolException;
import org.carpool.tabular.Grid;
import org.jspecify.annotations.Nullable;

/** Gathers the cells of a sheet, which come one by one, into rows. */
final class CellCollector {
  private static final int MAX_COLUMNS = 16_384;

  private final String place;
  private final Grid.Visitor visitor;
  private final List<@Nullable Object> cells = new ArrayList<>();
  private int current;
  private boolean wanted = true;
  private int errors;
  private String firstError = "";

  CellCollector(String place, Grid.Visitor visitor) {
    this.place = place;
    this.visitor = visitor;
  }

  /** Adds a value. Rows and columns count from 0. */
  void add(int row, int column, Object value) {
    if (row < current || column < 0 || column >= MAX_COLUMNS) {
      throw new IllegalArgumentException("a cell is out of place in row " + (row + 1));
    } else if (row > current) {
      flush();
      current = row;
    }
    while (cells.size() <= column) {
      cells.add(null);
    }
    cells.set(column, value);
  }

  /** Notes a cell such as #N/A, which has no value. */
  void addError(int row, int column, String error) {
    if (errors++ == 0) {
      firstError = at(row, column) + ": " + error;
    }
  }

  Optional<String> noteOnErrors() {
    return errors == 0
        ? Optional.empty()
        : Optional.of(
            firstError
                + " is read as null"
                + (errors > 1 ? ", as are all " + errors + " error cells" : ""));
  }

  /** Passes on the row in hand. */
  void flush() {
    if (wanted && !cells.isEmpty()) {
      wanted = visitor.row(current + 1L, cells.toArray());
    }
    cells.clear();
  }

  boolean wantsMore() {
    return wanted;
  }

  CarpoolException refusal(int row, int column, String message) {
    return CarpoolException.badArgument(at(row, column) + ": " + message);
  }

  private String at(int row, int column) {
    return place + ", cell " + new CellReference(row, column).formatAsString();
  }
}
