package org.carpool.office.internal.sheet;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.apache.poi.ss.util.CellRangeAddress;
import org.carpool.api.Values;
import org.carpool.office.internal.file.Documents;
import org.carpool.tabular.Grid;
import org.jspecify.annotations.Nullable;

/**
 * A sheet's cells, where one that is merged over several rows has its value in each. The merges
 * stand at the end of a sheet, so it is read through once beforehand; if the cells fit the budget,
 * they are kept from then until {@link #release}.
 */
final class SheetGrid implements Grid {
  private static final int BYTES_PER_CELL = 40;

  private final Path file;
  private final Book book;
  private final String sheet;
  private final List<CellRangeAddress> merges = new ArrayList<>();
  private final long budget;
  private List<Line> kept = new ArrayList<>();
  private long bytes;

  private static final class Line {
    final long number;
    final @Nullable Object[] cells;

    Line(long number, @Nullable Object[] cells) {
      this.number = number;
      this.cells = cells;
    }
  }

  SheetGrid(Path file, String sheet, long budget, Consumer<String> notes) throws IOException {
    this.file = file;
    this.book = Book.of(file);
    this.sheet = sheet;
    this.budget = budget;
    read(this::keep, merges::add).noteOnErrors().ifPresent(notes);
    merges.removeIf(area -> area.getFirstRow() == area.getLastRow());
    merges.sort(Comparator.comparingInt(CellRangeAddress::getFirstRow));
  }

  private boolean keep(long number, @Nullable Object[] cells) {
    bytes += BYTES_PER_CELL;
    for (Object cell : cells) {
      bytes +=
          cell == null
              ? Integer.BYTES
              : BYTES_PER_CELL + (cell instanceof String text ? 2L * text.length() : 0);
    }
    if (fitsBudget()) {
      kept.add(new Line(number, cells));
    } else {
      release();
    }
    return true;
  }

  String place() {
    return file + ", sheet " + Values.print(sheet);
  }

  boolean fitsBudget() {
    return bytes <= budget;
  }

  /** Frees the kept cells. Later scans read the file. */
  void release() {
    kept = List.of();
  }

  @Override
  public void scan(Visitor visitor) throws IOException {
    Visitor filling = merges.isEmpty() ? visitor : new Filling(visitor);
    if (kept.isEmpty()) {
      read(filling, area -> {});
    }
    for (Line line : kept) {
      if (!filling.row(line.number, line.cells)) {
        return;
      }
    }
  }

  private CellCollector read(Visitor visitor, Consumer<CellRangeAddress> areas) throws IOException {
    CellCollector cells = new CellCollector(place(), visitor);
    return Documents.guarded(
        file,
        () -> {
          book.read(sheet, cells, areas);
          cells.flush();
          return cells;
        });
  }

  /** Repeats a merged cell down its first column. Repeated sideways, a title would fill a row. */
  private final class Filling implements Visitor {
    private final Visitor visitor;
    private final Map<Integer, Merged> byColumn = new HashMap<>();
    private int next;

    private record Merged(long lastRow, Object value) {}

    Filling(Visitor visitor) {
      this.visitor = visitor;
    }

    @Override
    public boolean row(long number, @Nullable Object[] cells) {
      byColumn.values().removeIf(merged -> merged.lastRow < number);
      for (; next < merges.size() && merges.get(next).getFirstRow() < number; next++) {
        CellRangeAddress area = merges.get(next);
        int column = area.getFirstColumn();
        Object value = column >= 0 && column < cells.length ? cells[column] : null;
        if (area.getFirstRow() + 1L == number && value != null) {
          byColumn.put(column, new Merged(area.getLastRow() + 1L, value));
        }
      }
      int width = byColumn.keySet().stream().mapToInt(column -> column + 1).max().orElse(0);
      @Nullable Object[] filled = Arrays.copyOf(cells, Math.max(width, cells.length));
      byColumn.forEach((column, merged) -> filled[column] = merged.value);
      return visitor.row(number, filled);
    }
  }
}
