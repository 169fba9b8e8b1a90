package org.carpool.relational.internal.read;

import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.carpool.api.Operator;
import org.carpool.api.Row;
import org.carpool.api.Type;
import org.carpool.api.Values;
import org.carpool.api.source.Arguments;
import org.carpool.api.source.Hints;
import org.carpool.relational.internal.catalog.Agreement;
import org.carpool.relational.internal.catalog.Column;
import org.carpool.relational.internal.catalog.Condition;
import org.carpool.relational.internal.catalog.Edition;
import org.carpool.relational.internal.catalog.Statistics;
import org.carpool.relational.internal.catalog.Table;
import org.carpool.relational.internal.statement.Query;
import org.carpool.relational.internal.statement.RowReader;
import org.carpool.relational.internal.statement.Sampling;
import org.carpool.relational.internal.statement.Sql;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Draws a code call's arguments from the real values of every column, extremes included. */
final class Samples {
  private static final Logger LOG = LoggerFactory.getLogger(Samples.class);

  /** No further table is begun after this long. */
  private static final Duration PATIENCE = Duration.ofSeconds(15);

  private static final int ROWS = 300;
  private static final int VALUES = 4;
  private static final int MAX_TEXT_LENGTH = 1000;
  private static final List<Operator> OPERATORS = List.of(Operator.values());

  private final Shape shape;
  private final Database database;
  private final Set<Arguments> drawn = new LinkedHashSet<>();
  private int turn;

  private Samples(Shape shape, Database database) {
    this.shape = shape;
    this.database = database;
  }

  static List<Arguments> draw(Shape shape, Database database) {
    long start = System.nanoTime();
    Samples samples = new Samples(shape, database);
    database.catalogue().all().stream()
        .filter(Table::isStored)
        .sorted(Comparator.comparing(Table::name))
        .takeWhile(table -> System.nanoTime() - start < PATIENCE.toNanos())
        .forEach(table -> samples.draw(database.catalogue().resolve(table.name())));
    return List.copyOf(samples.drawn);
  }

  private void draw(Edition edition) {
    if (shape == Shape.ALL) {
      drawn.add(shape.arguments(edition, List.of()));
      return;
    }
    Table table = edition.table();
    database.catalogue().statistician().prepare(table);
    List<Row> rows = rows(table, table.columns(), Sql.select(table.columns()).toString());
    Condition previous = null;
    for (Column column : table.columns()) {
      List<Object> values = values(table, column, rows);
      for (int i = 0; i < values.size(); i++) {
        Condition equal = Condition.of(column, Operator.EQUAL, values.get(i));
        Condition other =
            Condition.of(column, OPERATORS.get(turn++ % OPERATORS.size()), values.get(i));
        Condition high =
            Condition.of(column, Operator.AT_MOST, values.get(Math.min(i + 1, values.size() - 1)));
        switch (shape) {
          case SELECT2 -> add(edition, Objects.requireNonNullElse(previous, equal), other);
          case RNGSELECT -> add(edition, equal, high);
          default -> {
            add(edition, equal);
            add(edition, other);
          }
        }
        previous = i == 0 ? other : previous;
      }
    }
  }

  private void add(Edition edition, Condition... conditions) {
    Arguments spelled = shape.arguments(edition, List.of(conditions));
    drawn.add(shape.arguments(edition, shape.conditions(edition.table(), spelled)));
  }

  /**
   * Some values from the least to the greatest; none if the database may refuse to compare them.
   */
  private List<Object> values(Table table, Column column, List<Row> rows) {
    List<Row> seen = new ArrayList<>(rows);
    Type family = column.domain().type().family();
    Statistics statistics = table.statistics();
    boolean isQuick =
        statistics != null
            && (statistics.isIndexed(column)
                || statistics.rows() <= Sampling.MAX_SCANNED_ROWS / 4.0);
    if (isQuick && (family == Type.DECIMAL || family == Type.TIMESTAMP)) {
      for (String extreme : List.of("MIN", "MAX")) {
        seen.addAll(
            rows(
                table,
                List.of(column),
                "SELECT " + column.type().read(extreme + "(" + column.sql() + ")")));
      }
    }
    TreeSet<Object> sorted = new TreeSet<>(Values::compare);
    seen.stream()
        .map(row -> row.get(column.position()))
        .filter(
            value ->
                value != null && !(value instanceof String text && text.length() > MAX_TEXT_LENGTH))
        .forEach(sorted::add);
    List<Object> all = List.copyOf(sorted);
    return all.isEmpty() || !compares(table, column, all.get(0))
        ? List.of()
        : IntStream.range(0, VALUES)
            .mapToObj(i -> all.get(i * (all.size() - 1) / (VALUES - 1)))
            .distinct()
            .toList();
  }

  private boolean compares(Table table, Column column, Object value) {
    Condition condition = Condition.of(column, Operator.AT_MOST, value);
    if (condition.agreement() != Agreement.NONE) {
      return true;
    }
    Query query = new Query(table, List.of(condition), Hints.none(), 0);
    return !query.isEmpty()
        && peek(
            database.dialect().select(List.of(), query, null).where().add("1 = 0"), 1, row -> {});
  }

  private List<Row> rows(Table table, List<Column> columns, String select) {
    List<Row> found = new ArrayList<>();
    RowReader reader = new RowReader(table, columns);
    peek(
        new Sql().add(select + " FROM " + table.sql()),
        ROWS,
        row -> found.add(reader.readLeniently(row)));
    return found;
  }

  /** False if the database refuses the statement, or takes too long over it. */
  private boolean peek(Sql sql, int most, Sql.Visitor visitor) {
    return database.use(
        connection -> {
          try {
            database.dialect().peek(connection, sql, most, visitor);
            return true;
          } catch (SQLException e) {
            LOG.debug("No sample: SQLSTATE {}", e.getSQLState());
            return false;
          }
        });
  }
}
