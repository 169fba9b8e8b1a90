package org.carpool.relational.internal.h2;

import java.net.URL;
import java.sql.Connection;
import java.sql.Driver;
import java.sql.SQLException;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Properties;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.carpool.api.source.SourceConfig;
import org.carpool.relational.internal.Product;
import org.carpool.relational.internal.connection.DatabaseFile;
import org.carpool.relational.internal.connection.Drivers;
import org.carpool.relational.internal.connection.JdbcConnector;
import org.carpool.relational.internal.connection.Login;
import org.carpool.relational.internal.connection.Trouble;
import org.carpool.relational.internal.load.JdbcStore;

/** H2, from version 2. */
public final class H2 implements Product {
  private static final String URL = "jdbc:h2:";

  /** A URL that names a file by a relative path. */
  private static final Pattern RELATIVE =
      Pattern.compile("(?s)jdbc:h2:(?:file:)?([^/~:;][^:;]*)(;.*)?");

  /** Those for types that cannot be compared, and for a value that a type does not take. */
  private static final Set<String> REFUSALS = Set.of("90110", "90003", "90004", "90095", "90014");

  /** Those for a connection that has broken or closed. */
  private static final Set<String> LOSSES = Set.of("90067", "90098", "90121");

  /**
   * H2 would take the agent's zone for the session's.
   *
   * @param mayCreate whether a database that is missing is to be made
   */
  private record InUtc(String url, boolean mayCreate) implements Login {
    @Override
    public Connection connect(Driver driver, Properties properties) throws SQLException {
      if (!mayCreate) {
        properties.setProperty("IFEXISTS", "TRUE");
      }
      return Login.open(
          driver,
          url,
          properties,
          sets(url, "TIME ZONE") ? List.of() : List.of("SET TIME ZONE 'UTC'"));
    }

    @Override
    public Trouble diagnose(SQLException e) {
      String state = String.valueOf(e.getSQLState());
      return REFUSALS.contains(state)
          ? Trouble.REFUSED_VALUE
          : LOSSES.contains(state) ? Trouble.LOST : Trouble.of(e);
    }
  }

  private static boolean sets(String url, String setting) {
    return url.toUpperCase(Locale.ROOT).contains(";" + setting + "=");
  }

  @Override
  public boolean accepts(String url) {
    return url.startsWith(URL);
  }

  @Override
  public Parts open(String url, SourceConfig config, Drivers drivers) {
    Matcher relative = RELATIVE.matcher(url);
    String absolute =
        relative.matches()
            ? URL
                + DatabaseFile.of(relative.group(1), config)
                + Objects.toString(relative.group(2), "")
            : url;
    boolean mayCreate =
        config.get("load").isPresent()
            || url.contains(":mem:")
            || sets(url, "INIT")
            || sets(url, "IFEXISTS");
    H2Dialect dialect =
        new H2Dialect(!url.matches("(?is)jdbc:h2:(tcp|ssl):.*") && !sets(url, "AUTO_SERVER"));
    return new Parts(
        new JdbcConnector(new InUtc(absolute, mayCreate), config, drivers),
        dialect,
        new JdbcStore(dialect));
  }
}
