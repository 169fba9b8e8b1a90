package org.carpool.relational.internal.connection;

import java.sql.Connection;
import java.sql.Driver;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.Properties;

/** What one kind of database needs of its driver, so that its answers depend on nothing else. */
public interface Login {
  /** The URL that drivers are asked to accept. */
  String url();

  /**
   * Makes a connection that is ready for use.
   *
   * @param properties the user and password, in a copy that may be added to
   */
  default Connection connect(Driver driver, Properties properties) throws SQLException {
    return open(driver, url(), properties, List.of());
  }

  /** Passwords that were taken out of the URL, and that no message may show. */
  default List<String> secrets() {
    return List.of();
  }

  /** As {@link Connector#isOutdated}. */
  default boolean isOutdated() {
    return false;
  }

  /** As {@link Connector#diagnose}. */
  default Trouble diagnose(SQLException e) {
    return Trouble.of(e);
  }

  /** As {@link Connector#leaveThread}. */
  default void leaveThread() {}

  /** Connects and runs some statements. If one fails, the connection is closed. */
  static Connection open(Driver driver, String url, Properties properties, List<String> setUp)
      throws SQLException {
    Connection connection = driver.connect(url, properties);
    if (connection == null) {
      throw new SQLException("the driver does not accept the URL");
    }
    try (Statement statement = connection.createStatement()) {
      for (String sql : setUp) {
        statement.execute(sql);
      }
      return connection;
    } catch (SQLException | RuntimeException e) {
      connection.close();
      throw e;
    }
  }
}
