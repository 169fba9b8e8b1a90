package org.carpool.relational;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.carpool.api.Operator;
import org.carpool.api.Row;
import org.carpool.api.Type;
import org.carpool.api.Values;
import org.carpool.api.source.Arguments;

/** Draws a code call's arguments from the tables, extremes included. */
final class Samples {
  private static final int TABLES = 3;
  private static final int COLUMNS = 5;
  private static final int ROWS = 300;
  private static final int VALUES = 3;

  private static final List<Operator> OPERATORS = List.of(Operator.values());

  private Samples() {}

  static List<Arguments> draw(Shape shape, Database database) {
    Set<Arguments> drawn = new LinkedHashSet<>();
    List<Table> tables =
        database.catalogue().all().stream()
            .filter(Table::isStored)
            .sorted(Comparator.comparing(Table::name))
            .limit(TABLES)
            .toList();
    for (Table table : tables) {
      if (shape == Shape.ALL) {
        drawn.add(shape.arguments(table, List.of()));
        continue;
      }
      Map<Column, List<Object>> values = database.use(connection -> values(connection, table));
      Condition previous = null;
      int turn = 0;
      for (Map.Entry<Column, List<Object>> entry : values.entrySet()) {
        List<Object> own = entry.getValue();
        for (int i = 0; i < own.size(); i++) {
          Operator operator = OPERATORS.get(turn++ % OPERATORS.size());
          Condition one = Condition.of(entry.getKey(), operator, own.get(i));
          Object high = own.get(Math.min(i + 1, own.size() - 1));
          List<Condition> conditions =
              switch (shape) {
                case SELECT2 -> List.of(Objects.requireNonNullElse(previous, one), one);
                case RNGSELECT -> List.of(one, Condition.of(one.column(), operator, high));
                default -> List.of(one);
              };
          Arguments spelled = shape.arguments(table, conditions);
          drawn.add(shape.arguments(table, shape.conditions(table, spelled)));
          previous = i == 0 || previous == null ? one : previous;
        }
      }
    }
    return List.copyOf(drawn);
  }

  /** Some sorted values of a few columns, with as many ways of comparing as the table has. */
  private static Map<Column, List<Object>> values(Connection connection, Table table)
      throws SQLException {
    Set<Domain> domains = new HashSet<>();
    List<Column> first = new ArrayList<>();
    List<Column> others = new ArrayList<>();
    for (Column column : table.columns()) {
      if (!column.domain().equals(new Domain.Text(Agreement.NONE, false))) {
        (domains.add(column.domain()) ? first : others).add(column);
      }
    }
    List<Column> columns = Stream.concat(first.stream(), others.stream()).limit(COLUMNS).toList();
    List<Row> rows = rows(connection, table, columns, Sql.select(columns));
    Map<Column, List<Object>> values = new LinkedHashMap<>();
    for (Column column : columns) {
      Stream<Row> seen = rows.stream();
      if (!Set.of(Type.TEXT, Type.BOOLEAN, Type.ANY).contains(column.domain().type())) {
        for (String extreme : List.of("MIN", "MAX")) {
          Sql select = new Sql().add("SELECT " + extreme + "(" + column.sql() + ")");
          seen = Stream.concat(seen, rows(connection, table, List.of(column), select).stream());
        }
      }
      TreeSet<Object> sorted = new TreeSet<>(Values::compare);
      seen.map(row -> row.get(column.position())).filter(Objects::nonNull).forEach(sorted::add);
      List<Object> all = List.copyOf(sorted);
      values.put(
          column,
          IntStream.rangeClosed(0, all.isEmpty() ? -1 : VALUES)
              .mapToObj(i -> all.get(i * (all.size() - 1) / VALUES))
              .distinct()
              .toList());
    }
    return values;
  }

  private static List<Row> rows(
      Connection connection, Table table, List<Column> columns, Sql select) throws SQLException {
    List<Row> found = new ArrayList<>();
    RowReader reader = new RowReader(table, columns);
    try (PreparedStatement statement =
        connection.prepareStatement(select + " FROM " + table.sql())) {
      statement.setMaxRows(ROWS);
      try (ResultSet rows = statement.executeQuery()) {
        while (rows.next()) {
          found.add(reader.read(rows));
        }
      }
    }
    return found;
  }
}
