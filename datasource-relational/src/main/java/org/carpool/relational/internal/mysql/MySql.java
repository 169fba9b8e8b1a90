package org.carpool.relational.internal.mysql;

import java.sql.Connection;
import java.sql.Driver;
import java.sql.SQLException;
import java.util.List;
import java.util.Objects;
import java.util.Properties;
import java.util.Set;
import org.carpool.api.source.SourceConfig;
import org.carpool.relational.internal.Product;
import org.carpool.relational.internal.connection.Drivers;
import org.carpool.relational.internal.connection.JdbcConnector;
import org.carpool.relational.internal.connection.Login;
import org.carpool.relational.internal.connection.ServerSettings;
import org.carpool.relational.internal.connection.Trouble;
import org.carpool.relational.internal.load.Store;

/** MySQL from version 8 and MariaDB from 10.5, through Connector/J or MariaDB's driver. */
public final class MySql implements Product {
  private static final String MARIADB = "jdbc:mariadb:";

  /** The codes for collations that do not go together, and values that a type does not take. */
  private static final Set<Integer> REFUSALS =
      Set.of(1267, 1270, 1271, 1366, 1525, 3988, 4078, 4079);

  /** The code for a table that was altered under a transaction. */
  private static final int DEFINITION_CHANGED = 1412;

  /** The codes for a server that shuts down, and for a connection that it has killed. */
  private static final Set<Integer> LOSSES = Set.of(1053, 1927, 4031);

  /** Lifts what would cut a merged read short, or turn a constant into another. */
  private static final List<String> SET_UP =
      List.of(
          "SET SESSION sql_select_limit = 18446744073709551615, sql_mode = REPLACE(CONCAT(@@sql_mode, ','), 'EMPTY_STRING_IS_NULL', ',')");

  /** Keeps the drivers from changing the session's zone and mode. What the URL sets comes first. */
  private record AsTheServerHasIt(String url, ServerSettings settings) implements Login {
    @Override
    public boolean isOutdated() {
      return settings.takeChange();
    }

    @Override
    public Connection connect(Driver driver, Properties properties) throws SQLException {
      properties.setProperty("forceConnectionTimeZoneToSession", "false");
      properties.setProperty("jdbcCompliantTruncation", "false");
      properties.setProperty("tinyInt1isBit", "false");
      properties.setProperty("connectTimeout", "3000");
      properties.setProperty("tcpKeepAlive", "true");
      Connection connection = Login.open(driver, url, properties, SET_UP);
      if (Objects.toString(connection.getCatalog(), "").isEmpty()) {
        connection.close();
        throw new SQLException(
            "the key \"url\" names no database. Add one, as in //host:3306/sales");
      }
      return connection;
    }

    @Override
    public Trouble diagnose(SQLException e) {
      int code = e.getErrorCode();
      if (REFUSALS.contains(code)) {
        return Trouble.REFUSED_VALUE;
      }
      return code == DEFINITION_CHANGED
          ? Trouble.PASSING
          : LOSSES.contains(code) ? Trouble.LOST : Trouble.of(e);
    }
  }

  @Override
  public boolean accepts(String url) {
    return url.startsWith(MARIADB) || url.matches("(?s)jdbc:mysql(\\+srv)?:.*");
  }

  @Override
  public Parts open(String url, SourceConfig config, Drivers drivers) {
    boolean tinyIsBoolean = url.matches("(?s).*[?&]tinyInt1isBit=true(&.*)?");
    ServerSettings settings = new ServerSettings();
    return new Parts(
        new JdbcConnector(new AsTheServerHasIt(url, settings), config, drivers),
        new MySqlDialect(tinyIsBoolean, settings),
        Store.none("MySQL or MariaDB"));
  }
}
