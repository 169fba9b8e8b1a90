package org.carpool.relational.internal.duckdb;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import java.net.URL;
import java.sql.Connection;
import java.sql.Driver;
import java.sql.SQLException;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Properties;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.carpool.api.source.SourceConfig;
import org.carpool.relational.internal.Product;
import org.carpool.relational.internal.connection.DatabaseFile;
import org.carpool.relational.internal.connection.Drivers;
import org.carpool.relational.internal.connection.JdbcConnector;
import org.carpool.relational.internal.connection.Login;
import org.carpool.relational.internal.connection.Trouble;
import org.carpool.relational.internal.load.JdbcStore;
import org.jspecify.annotations.Nullable;

/** DuckDB, from version 1. */
public final class DuckDb implements Product {
  private static final String URL = "jdbc:duckdb:";

  /** A URL that names a file, and no database in memory or behind an extension. */
  private static final Pattern FILE =
      Pattern.compile("(?s)jdbc:duckdb:((?:[A-Za-z]:)?[^:;]+)(;.*)?");

  /**
   * DuckDB would take the agent's zone and calendar for the session's, and hold each result whole.
   * A file that has to be there is opened anew when another takes its place.
   */
  private static final class InUtc implements Login {
    private final String url;
    private final @Nullable DatabaseFile required;

    /** The driver keeps a file open under its path for as long as one connection to it is left. */
    @GuardedBy("this")
    private final Set<Connection> connections = Collections.newSetFromMap(new WeakHashMap<>());

    @GuardedBy("this")
    private @Nullable Object opened;

    InUtc(String url, @Nullable DatabaseFile required) {
      this.url = url;
      this.required = required;
    }

    @Override
    public String url() {
      return url;
    }

    @Override
    public synchronized boolean isOutdated() {
      return required != null && opened != null && !opened.equals(required.identity());
    }

    @Override
    public synchronized Connection connect(Driver driver, Properties properties)
        throws SQLException {
      if (required != null) {
        required.require();
        if (isOutdated()) {
          for (Connection old : List.copyOf(connections)) {
            old.close();
          }
        }
        opened = required.identity();
      }
      properties.setProperty("jdbc_stream_results", "true");
      List<String> setUp =
          Stream.of("TimeZone='UTC'", "Calendar='gregorian'")
              .filter(
                  setting ->
                      !url.toLowerCase(Locale.ROOT)
                          .contains(";" + setting.replaceFirst("'.*", "").toLowerCase(Locale.ROOT)))
              .map(setting -> "SET " + setting)
              .toList();
      Connection connection = Login.open(driver, url, properties, setUp);
      connections.add(connection);
      return connection;
    }

    /** The driver gives no SQLSTATE. */
    @Override
    public Trouble diagnose(SQLException e) {
      String message = String.valueOf(e.getMessage());
      if (message.matches("(?s).*(Connection|Statement|ResultSet) was closed.*")) {
        return Trouble.LOST;
      }
      return message.matches("(?s).*(Conversion Error|Cannot compare values).*")
          ? Trouble.REFUSED_VALUE
          : Trouble.of(e);
    }
  }

  @Override
  public boolean accepts(String url) {
    return url.startsWith(URL);
  }

  @Override
  public Parts open(String url, SourceConfig config, Drivers drivers) {
    Matcher named = FILE.matcher(url);
    Login login = new InUtc(url, null);
    if (named.matches() && !named.group(1).startsWith("~")) {
      DatabaseFile file = DatabaseFile.of(named.group(1), config);
      login =
          new InUtc(
              URL + file + Objects.toString(named.group(2), ""),
              config.get("load").isPresent() ? null : file);
    }
    DuckDbDialect dialect = new DuckDbDialect();
    return new Parts(new JdbcConnector(login, config, drivers), dialect, new JdbcStore(dialect));
  }
}
