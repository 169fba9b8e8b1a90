package org.carpool.relational.internal.derby;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.carpool.relational.internal.statement.Sql;

/**
 * Keeps Derby's prepared statements open from call to call, since preparing even a compiled one
 * takes as long as a lookup. They belong to the real connections, of which the pool knows nothing.
 */
final class StatementCache {
  private static final int PER_CONNECTION = 64;

  private final Map<Connection, Map<String, PreparedStatement>> open = new ConcurrentHashMap<>();

  /** Something to do with a statement, other than closing it. */
  interface Work {
    void apply(PreparedStatement statement) throws SQLException;
  }

  /** Lends a bound statement to whoever has borrowed the connection. One that fails is not kept. */
  void use(Connection pooled, Sql sql, Work work) throws SQLException {
    String text = sql.toString();
    PreparedStatement statement = prepare(pooled, text);
    try {
      sql.bind(statement);
      work.apply(statement);
    } catch (SQLException | RuntimeException e) {
      discard(pooled, text);
      throw e;
    }
  }

  private PreparedStatement prepare(Connection pooled, String sql) throws SQLException {
    Connection connection = pooled.unwrap(Connection.class);
    Map<String, PreparedStatement> statements = open.get(connection);
    if (statements == null) {
      for (Connection known : List.copyOf(open.keySet())) {
        if (known.isClosed()) {
          open.remove(known);
        }
      }
      statements = new LinkedHashMap<>(PER_CONNECTION, 0.75f, true);
      open.put(connection, statements);
    }
    PreparedStatement statement = statements.get(sql);
    if (statement == null) {
      if (statements.size() == PER_CONNECTION) {
        discard(pooled, statements.keySet().iterator().next());
      }
      statement = connection.prepareStatement(sql);
      statements.put(sql, statement);
    }
    return statement;
  }

  private void discard(Connection pooled, String sql) throws SQLException {
    Map<String, PreparedStatement> statements = open.get(pooled.unwrap(Connection.class));
    PreparedStatement statement = statements == null ? null : statements.remove(sql);
    if (statement != null) {
      statement.close();
    }
  }
}
