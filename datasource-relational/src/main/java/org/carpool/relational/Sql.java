package org.carpool.relational;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import org.carpool.api.Operator;

/** A statement being written, with its parameters. Values never become part of its text. */
final class Sql {
  /** Sets one parameter. */
  interface Parameter {
    void bind(PreparedStatement statement, int index) throws SQLException;
  }

  private final StringBuilder text = new StringBuilder(160);
  private final List<Parameter> parameters = new ArrayList<>(4);
  private boolean hasWhere;

  /** A name in standard SQL's quotes. */
  static String quote(String name) {
    return '"' + name.replace("\"", "\"\"") + '"';
  }

  /** Starts a SELECT of the columns; of a constant, if there is none. */
  static Sql select(List<Column> columns) {
    Sql sql = new Sql().add(columns.isEmpty() ? "SELECT 1" : "SELECT ");
    for (int i = 0; i < columns.size(); i++) {
      sql.add(i == 0 ? "" : ", ").add(columns.get(i).selected());
    }
    return sql;
  }

  /** Runs statements that have no parameters and no rows. */
  static void execute(Connection connection, String... statements) throws SQLException {
    for (String text : statements) {
      try (PreparedStatement statement = connection.prepareStatement(text)) {
        statement.execute();
      }
    }
  }

  Sql add(String more) {
    text.append(more);
    return this;
  }

  Sql add(Parameter parameter) {
    parameters.add(parameter);
    return add("?");
  }

  /** Starts the next conjunct of the WHERE clause. */
  Sql where() {
    add(hasWhere ? " AND " : " WHERE ");
    hasWhere = true;
    return this;
  }

  /** Adds a column and an operator, up to where the other side goes. */
  Sql compare(Condition condition) {
    Operator operator = condition.operator();
    String symbol = operator == Operator.NOT_EQUAL ? "<>" : operator.toString();
    return add(condition.column().sql()).add(" ").add(symbol).add(" ");
  }

  void bind(PreparedStatement statement) throws SQLException {
    for (int i = 0; i < parameters.size(); i++) {
      parameters.get(i).bind(statement, i + 1);
    }
  }

  @Override
  public String toString() {
    return text.toString();
  }
}
