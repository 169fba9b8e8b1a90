package org.carpool.relational.internal.postgres;

import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Predicate;
import org.carpool.relational.internal.statement.Sql;

/** What is set for the role and the database. */
final class RoleSettings {
  /** Each as {@code name=value}, the most specific first. */
  static final String QUERY =
      """
      SELECT setting FROM pg_db_role_setting s, unnest(s.setconfig) AS setting
      WHERE s.setrole IN (0, (SELECT oid FROM pg_roles WHERE rolname = session_user))
        AND s.setdatabase IN (0, (SELECT oid FROM pg_database WHERE datname = current_database()))
      ORDER BY s.setrole DESC, s.setdatabase DESC""";

  private RoleSettings() {}

  /**
   * The values that a new backend would begin with, as the server spells them, by their names in
   * lower case. A pooler's backends may be older than they are.
   */
  static Map<String, String> read(Connection connection, Predicate<String> wanted)
      throws SQLException {
    List<String> settings = new ArrayList<>();
    Sql.query(connection, QUERY, List.of(), row -> settings.add(row.getString(1)));
    Map<String, String> values = new HashMap<>();
    for (String setting : settings) {
      String[] parts = setting.split("=", 2);
      String name = parts[0].toLowerCase(Locale.ROOT);
      if (wanted.test(name) && !values.containsKey(name)) {
        try {
          values.put(name, Sql.text(connection, "SELECT set_config(?, ?, true)", name, parts[1]));
        } catch (SQLException e) {
          // A login skips a value that the server no longer takes.
          if (connection.isClosed()) {
            throw e;
          }
        }
      }
    }
    return values;
  }
}
