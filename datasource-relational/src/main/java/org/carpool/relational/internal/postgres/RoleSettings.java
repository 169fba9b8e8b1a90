package org.carpool.relational.internal.postgres;

import java.sql.Connection;
import java.sql.SQLException;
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

  private static final String TRY =
      "SELECT set_config(?, ?, true) FROM set_config('DateStyle', ?, true)";

  private RoleSettings() {}

  /**
   * The values that a new backend would begin with, as the server spells them, by their names in
   * lower case. A pooler's backends may be older than they are.
   *
   * @param settings the rows of {@link #QUERY}
   * @param dateStyle what completes a style of dates that is set in part
   */
  static Map<String, String> values(
      Connection connection, List<String> settings, Predicate<String> wanted, String dateStyle)
      throws SQLException {
    Map<String, String> values = new HashMap<>();
    for (String setting : settings) {
      String[] parts = setting.split("=", 2);
      String name = parts[0].toLowerCase(Locale.ROOT);
      if (wanted.test(name) && !values.containsKey(name)) {
        try {
          values.put(name, Sql.text(connection, TRY, name, parts[1], dateStyle));
        } catch (SQLException e) {
          // A login skips a value that the server no longer takes.
          if (!String.valueOf(e.getSQLState()).matches("22...|42...|3F000")) {
            throw e;
          }
        }
      }
    }
    return values;
  }
}
