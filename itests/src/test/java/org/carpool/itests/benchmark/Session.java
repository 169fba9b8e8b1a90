package org.carpool.itests.benchmark;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.sql.Timestamp;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.carpool.api.Type;
import org.carpool.api.Values;

/** A connection that keeps its prepared statements. */
final class Session implements AutoCloseable {
  /** The longest IN list that Derby is given at once. */
  private static final int MAX_LIST = 512;

  private final Connection connection;
  private final boolean derby;
  private final Map<String, PreparedStatement> statements = new HashMap<>();

  Session(Connection connection, boolean derby) {
    this.connection = connection;
    this.derby = derby;
  }

  List<Object[]> rows(Select select) {
    return rows(select.text(), select.values(), select.types());
  }

  /** Runs a statement that takes keys: as an array on PostgreSQL, and as padded lists on Derby. */
  List<Object[]> rows(Select select, Collection<Object> keys) {
    List<Object> all = List.copyOf(keys);
    List<Object[]> rows = new ArrayList<>();
    for (int from = 0; from < all.size(); from += derby ? MAX_LIST : all.size()) {
      List<Object> values = new ArrayList<>(select.values());
      String test = " = ANY (?)";
      if (derby) {
        int last = Math.min(all.size(), from + MAX_LIST) - 1;
        int size = Math.max(1, Integer.highestOneBit(last - from) * 2);
        for (int i = 0; i < size; i++) {
          values.add(all.get(Math.min(from + i, last)));
        }
        test = " IN (?" + ", ?".repeat(size - 1) + ")";
      } else {
        values.add(array(all));
      }
      rows.addAll(rows(select.text() + test, values, select.types()));
    }
    return rows;
  }

  void execute(String sql) {
    try (Statement statement = connection.createStatement()) {
      statement.execute(sql);
    } catch (SQLException e) {
      throw new IllegalStateException(sql, e);
    }
  }

  /** Integers, or any other values as their texts, as the PostgreSQL driver takes them. */
  static Object array(List<Object> values) {
    return values.get(0) instanceof Long
        ? values.stream().mapToLong(Long.class::cast).toArray()
        : values.stream().map(Values::text).toArray(String[]::new);
  }

  private List<Object[]> rows(String sql, List<Object> values, List<Type> types) {
    try {
      PreparedStatement statement = statements.get(sql);
      if (statement == null) {
        statement = connection.prepareStatement(sql);
        statements.put(sql, statement);
      }
      for (int i = 0; i < values.size(); i++) {
        Object value = values.get(i);
        statement.setObject(
            i + 1, derby && value instanceof LocalDateTime time ? Timestamp.valueOf(time) : value);
      }
      List<Object[]> found = new ArrayList<>();
      try (ResultSet rows = statement.executeQuery()) {
        while (rows.next()) {
          Object[] row = new Object[types.size()];
          for (int i = 0; i < row.length; i++) {
            row[i] = read(rows, i + 1, types.get(i));
          }
          found.add(row);
        }
      }
      return found;
    } catch (SQLException e) {
      throw new IllegalStateException(sql, e);
    }
  }

  private Object read(ResultSet rows, int column, Type type) throws SQLException {
    return switch (type) {
      case INTEGER -> {
        long value = rows.getLong(column);
        yield rows.wasNull() ? null : value;
      }
      case TEXT -> rows.getString(column);
      case TIMESTAMP ->
          derby
              ? rows.getTimestamp(column).toLocalDateTime()
              : rows.getObject(column, LocalDateTime.class);
      default -> rows.getObject(column);
    };
  }

  @Override
  public void close() throws SQLException {
    connection.close();
  }
}
