package org.carpool.quadtree.internal;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.carpool.api.CarpoolException;
import org.carpool.api.Row;
import org.carpool.api.Schema;
import org.carpool.api.Type;
import org.carpool.api.Values;
import org.carpool.api.source.SourceConfig;
import org.carpool.tabular.Table;
import org.carpool.tabular.TableOptions;
import org.jspecify.annotations.Nullable;

/**
 * One version of a file, as points.
 *
 * @param x the position of the column that holds the first coordinate
 */
record PointMap(Schema schema, int x, int y, Quadtree<Row> tree) {
  /** The squares of distances between such coordinates do not overflow. */
  private static final double MAX_COORDINATE = 1e150;

  private static final long LARGE_FILE_BYTES = 4 << 20;

  static PointMap load(Path file, SourceConfig config, TableOptions options) throws IOException {
    if (Files.size(file) > LARGE_FILE_BYTES) {
      config.progress("loading " + file);
    }
    Table table = Table.open(file, options);
    int x = axis("x", file, table, config);
    int y = axis("y", file, table, config);
    Schema.Builder fields = Schema.builder();
    for (int i = 0; i < table.schema().size(); i++) {
      fields.add(
          table.schema().names().get(i), i == x || i == y ? Type.DECIMAL : table.schema().type(i));
    }
    Schema schema = fields.build();
    List<Row> points = new ArrayList<>();
    @Nullable Object[] values = new Object[schema.size()];
    table.forEach(
        row -> {
          if (row.get(x) != null && row.get(y) != null) {
            Arrays.setAll(values, i -> i == x || i == y ? coordinate(file, row, i) : row.get(i));
            points.add(Row.of(schema, values));
          }
        });
    if (points.size() < table.rowCount()) {
      config.progress(
          "%s: %d of its rows lack a coordinate, and are not on the map"
              .formatted(file, table.rowCount() - points.size()));
    }
    return new PointMap(
        schema, x, y, new Quadtree<>(points, row -> real(row, x), row -> real(row, y)));
  }

  private static int axis(String key, Path file, Table table, SourceConfig config) {
    try {
      return table.schema().position(config.get(key).orElse(key));
    } catch (CarpoolException e) {
      throw CarpoolException.badArgument(
          "%s lacks the column that the key \"%s\" names: %s".formatted(file, key, e.getMessage()));
    }
  }

  /** A decimal becomes a double where that loses nothing, since doubles compare faster. */
  private static Object coordinate(Path file, Row row, int position) {
    Object cell = requireNonNull(row.get(position));
    try {
      Number number = (Number) Type.DECIMAL.convert(cell);
      double real = number.doubleValue();
      if (Math.abs(real) <= MAX_COORDINATE) {
        return number instanceof BigDecimal && Values.compare(real, number) == 0
            ? (Object) real
            : number;
      }
    } catch (CarpoolException e) {
      // Reported below, with its place.
    }
    throw CarpoolException.badArgument(
        "%s: %s in the column %s is no coordinate, in the row %s"
            .formatted(
                file, Values.print(cell), Values.print(row.schema().names().get(position)), row));
  }

  static double real(Row point, int axis) {
    return ((Number) requireNonNull(point.get(axis))).doubleValue();
  }

  String name(int axis) {
    return schema.names().get(axis);
  }
}
