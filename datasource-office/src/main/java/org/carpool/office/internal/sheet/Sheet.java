package org.carpool.office.internal.sheet;

import java.io.IOException;
import java.lang.ref.SoftReference;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import org.carpool.api.ErrorCode;
import org.carpool.api.Names;
import org.carpool.api.Row;
import org.carpool.api.Schema;
import org.carpool.api.source.Call;
import org.carpool.api.source.Cost;
import org.carpool.api.source.Filter;
import org.carpool.tabular.Column;
import org.carpool.tabular.Table;
import org.carpool.tabular.TableOptions;

/**
 * One version of a sheet. Its rows stay in memory while there is room; otherwise each batch of
 * calls streams it from the file.
 */
final class Sheet {
  private static final int SAMPLED_ROWS = 256;
  private static final double STAT_MILLIS = 0.03;
  private static final double STREAMED_CELL_MILLIS = 0.001;
  private static final double ROW_MILLIS = 0.00005;

  private final Table table;
  private final boolean fitsMemory;
  private final IndexedRows sample;
  private SoftReference<IndexedRows> held = new SoftReference<>(null);

  Sheet(SheetGrid grid, String name, TableOptions options) throws IOException {
    table = Table.open(grid, name, grid.place(), options);
    fitsMemory = grid.fitsBudget();
    List<Row> drawn = new ArrayList<>();
    Random random = new Random(0);
    Consumer<Row> draw =
        row -> {
          if (random.nextLong(table.rowCount()) < SAMPLED_ROWS) {
            drawn.add(row);
          }
        };
    if (fitsMemory) {
      hold().all().forEach(draw);
    } else {
      table.forEach(draw);
    }
    sample = new IndexedRows(drawn);
    grid.release();
  }

  private synchronized IndexedRows hold() throws IOException {
    IndexedRows rows = held.get();
    if (rows == null) {
      List<Row> all = new ArrayList<>();
      table.forEach(all::add);
      rows = new IndexedRows(all);
      held = new SoftReference<>(rows);
    }
    return rows;
  }

  Schema schema() {
    return table.schema();
  }

  Column column(String name) {
    return table
        .columns()
        .get(
            schema()
                .position(Names.resolve(name, schema().names(), "column", ErrorCode.BAD_ARGUMENT)));
  }

  List<Row> sample() {
    return sample.all();
  }

  /**
   * Gives each call the rows that pass its filter.
   *
   * @return whether the file was read for it
   */
  boolean select(List<Call> calls, List<Filter> filters) throws IOException {
    if (!fitsMemory) {
      table.forEach(
          row -> {
            for (int i = 0; i < calls.size(); i++) {
              emitIfPassing(row, filters.get(i), calls.get(i));
            }
          });
      return true;
    }
    IndexedRows known;
    synchronized (this) {
      known = held.get();
    }
    IndexedRows rows = known == null ? hold() : known;
    for (int i = 0; i < calls.size(); i++) {
      for (Row row : rows.candidates(filters.get(i).comparisons())) {
        emitIfPassing(row, filters.get(i), calls.get(i));
      }
    }
    return known == null;
  }

  private static void emitIfPassing(Row row, Filter filter, Call call) {
    if (filter.test(row)) {
      call.emit(row);
    }
  }

  Cost estimate(Filter filter) {
    double matching = sample.candidates(filter.comparisons()).size();
    double rows = Math.max(1, matching / Math.max(1, sample().size()) * table.rowCount());
    double scan = fitsMemory ? 0 : STREAMED_CELL_MILLIS * table.rowCount() * schema().size();
    return new Cost(
        STAT_MILLIS + scan, ROW_MILLIS * (fitsMemory ? rows : rows + table.rowCount()), rows);
  }
}
