package org.carpool.relational.internal.statement;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;
import org.carpool.api.Operator;
import org.carpool.relational.internal.catalog.Column;
import org.carpool.relational.internal.catalog.Condition;

/** A statement being written, with its parameters. Users' text never becomes part of it. */
public final class Sql {
  /** Sets one parameter. */
  public interface Parameter {
    void bind(PreparedStatement statement, int index) throws SQLException;
  }

  /** Looks at the present row of a result. */
  public interface Visitor {
    void visit(ResultSet row) throws SQLException;
  }

  private final StringBuilder text = new StringBuilder(160);
  private final List<Parameter> parameters = new ArrayList<>(4);
  private boolean hasWhere;
  private int columnsEnd;

  /** A name in standard SQL's quotes. */
  public static String quote(String name) {
    return '"' + name.replace("\"", "\"\"") + '"';
  }

  /** A name in the quotes of those databases that take a double-quoted one for text. */
  public static String backquote(String name) {
    return '`' + name.replace("`", "``") + '`';
  }

  /** Starts a SELECT of the columns; of a constant, if there is none. */
  public static Sql select(List<Column> columns) {
    return new Sql().addSelect(columns);
  }

  /** As {@link #select}, for a further branch of a union. */
  Sql addSelect(List<Column> columns) {
    hasWhere = false;
    add(columns.isEmpty() ? "SELECT 1" : "SELECT ");
    for (int i = 0; i < columns.size(); i++) {
      add(i == 0 ? "" : ", ").add(columns.get(i).selected());
    }
    return this;
  }

  /** The index of the first result column after those that {@link #select} makes. */
  public static int after(List<Column> columns) {
    return Math.max(1, columns.size()) + 1;
  }

  /** Runs a statement whose parameters are text, and shows each row to a visitor. */
  public static void query(Connection connection, String sql, List<String> texts, Visitor visitor)
      throws SQLException {
    try (PreparedStatement statement = connection.prepareStatement(sql)) {
      for (int i = 0; i < texts.size(); i++) {
        statement.setString(i + 1, texts.get(i));
      }
      try (ResultSet rows = statement.executeQuery()) {
        while (rows.next()) {
          visitor.visit(rows);
        }
      }
    }
  }

  /** The first column of all rows of such a statement, with commas between them. */
  public static String text(Connection connection, String sql, String... texts)
      throws SQLException {
    StringJoiner values = new StringJoiner(",");
    query(connection, sql, List.of(texts), row -> values.add(row.getString(1)));
    return values.toString();
  }

  /** Runs statements that have no parameters and no rows. */
  public static void execute(Connection connection, String... statements) throws SQLException {
    for (String text : statements) {
      try (PreparedStatement statement = connection.prepareStatement(text)) {
        statement.execute();
      }
    }
  }

  public Sql add(String more) {
    text.append(more);
    return this;
  }

  public Sql add(Parameter parameter) {
    parameters.add(parameter);
    return add("?");
  }

  /** Ends the result's columns. */
  public Sql from() {
    columnsEnd = text.length();
    return add(" FROM ");
  }

  /** The statement's text with one more result column. */
  public String withColumn(String expression) {
    return text.substring(0, columnsEnd) + ", " + expression + text.substring(columnsEnd);
  }

  /** Puts all that has been written between two more parts. */
  public Sql within(String before, String after) {
    text.insert(0, before);
    return add(after);
  }

  /** Starts the next conjunct of the WHERE clause. */
  public Sql where() {
    add(hasWhere ? " AND " : " WHERE ");
    hasWhere = true;
    return this;
  }

  /** Adds a column and an operator, up to where the other side goes. */
  public Sql compare(Condition condition) {
    return add(condition.column().sql()).add(condition.operator());
  }

  public Sql add(Operator operator) {
    return add(" ").add(operator == Operator.NOT_EQUAL ? "<>" : operator.toString()).add(" ");
  }

  public void bind(PreparedStatement statement) throws SQLException {
    for (int i = 0; i < parameters.size(); i++) {
      parameters.get(i).bind(statement, i + 1);
    }
  }

  @Override
  public String toString() {
    return text.toString();
  }
}
