package org.carpool.tabular;

import java.io.IOException;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.carpool.api.CarpoolException;
import org.carpool.api.Row;
import org.carpool.api.Schema;
import org.carpool.api.Type;
import org.carpool.api.Values;
import org.jspecify.annotations.Nullable;

/**
 * A table whose header and types are known. It holds no rows, so it may be larger than the heap:
 * opening reads it through once, and so does each {@link #forEach}.
 *
 * <p>A column has a type only if every value has it. A leading zero makes it text, and then all its
 * values stay as typed. Only an empty cell is null.
 */
public final class Table {
  private final Origin origin;
  private final Body body;
  private final List<Column> columns = new ArrayList<>();
  private final Schema schema;
  private final int[] positions;
  private final @Nullable Reading[] readings;

  private Table(Grid grid, Origin origin) throws IOException {
    this.origin = origin;
    Header header = Header.find(grid, origin);
    body = Body.survey(grid, origin, header);
    List<ColumnProfile> profiles = body.profiles();
    List<Integer> used =
        IntStream.range(0, profiles.size())
            .filter(
                i ->
                    profiles.get(i).count() > 0
                        || (i < header.cells().size() && !header.cells().get(i).isEmpty()))
            .boxed()
            .toList();
    positions = used.stream().mapToInt(Integer::intValue).toArray();
    readings = new Reading[positions.length];
    Conventions conventions = new Conventions(origin, profiles);
    Schema.Builder fields = Schema.builder();
    for (String name : header.names(used)) {
      ColumnProfile profile = profiles.get(positions[columns.size()]);
      Reading reading = conventions.choose(name, profile);
      Column column =
          reading == null
              ? new Column(
                  name,
                  profile.count() == 0 ? Type.ANY : Type.TEXT,
                  profile.maxLength(),
                  0,
                  0,
                  false)
              : reading.column(name);
      readings[columns.size()] = reading;
      columns.add(column);
      fields.add(name, column.type());
    }
    schema = fields.build();
  }

  /**
   * Opens a delimited text file.
   *
   * @throws CarpoolException if it is malformed or ambiguous
   */
  public static Table open(Path file, TableOptions options) throws IOException {
    FileStamp stamp = FileStamp.of(file);
    DelimitedFile text = DelimitedFile.open(file, options.narrowedTo(TableFiles.name(file)));
    Grid unchanged =
        visitor -> {
          text.scan(visitor);
          if (!stamp.equals(FileStamp.of(file))) {
            throw CarpoolException.badArgument(file + " changed while it was read");
          }
        };
    return new Table(unchanged, text.origin());
  }

  /**
   * Opens any other grid, such as a sheet.
   *
   * @param name the table's name in the options
   * @param place what to call it in a message
   * @throws CarpoolException if it is empty or ambiguous
   */
  public static Table open(Grid grid, String name, String place, TableOptions options)
      throws IOException {
    Grid stripped =
        visitor ->
            grid.scan(
                (number, cells) -> {
                  for (int i = 0; i < cells.length; i++) {
                    if (cells[i] instanceof String typed) {
                      String text = Cells.strip(typed);
                      cells[i] = text.isEmpty() ? null : text;
                    }
                  }
                  return visitor.row(number, cells);
                });
    return new Table(stripped, new Origin(place, Origin.SHEET, options.narrowedTo(name)));
  }

  public Schema schema() {
    return schema;
  }

  /** The columns, in the schema's order. */
  public List<Column> columns() {
    return Collections.unmodifiableList(columns);
  }

  public long rowCount() {
    return body.rows();
  }

  /**
   * Reads the rows in order, and passes on what the action throws.
   *
   * @throws CarpoolException if the file has changed since it was opened, which may show only after
   *     the last row
   */
  public void forEach(Consumer<Row> action) throws IOException {
    @Nullable Object[] values = new Object[positions.length];
    body.scan(
        (number, cells) -> {
          for (int i = 0; i < values.length; i++) {
            Object cell = Cells.at(cells, positions[i]);
            values[i] = cell == null ? null : value(i, cell, number);
          }
          action.accept(Row.of(schema, values));
          return true;
        });
  }

  private Object value(int column, Object cell, long row) {
    Reading reading = readings[column];
    Object value = reading == null ? Values.text(cell) : reading.parse(cell);
    if (value instanceof LocalDate date && schema.type(column) == Type.TIMESTAMP) {
      return date.atStartOfDay();
    } else if (value == null || !schema.type(column).admits(value)) {
      throw origin.refusal(row, "it changed while it was read");
    }
    return value;
  }
}
