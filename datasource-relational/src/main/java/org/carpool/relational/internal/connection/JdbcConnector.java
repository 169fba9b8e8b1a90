package org.carpool.relational.internal.connection;

import java.sql.Connection;
import java.sql.Driver;
import java.sql.SQLException;
import java.sql.SQLNonTransientConnectionException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Properties;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.carpool.api.source.SourceConfig;
import org.jspecify.annotations.Nullable;

/** Connects to the database at a URL, through whichever driver accepts it at the time. */
public final class JdbcConnector implements Connector {
  private static final Pattern SECRET =
      Pattern.compile("(?i)(?:password|pwd|secret|token)=(\\{[^}]*}|[^&;]+)|[:/]([^:/@;?]+)@");

  private final Drivers drivers;
  private final Login login;
  private final String url;
  private final Properties properties = new Properties();
  private final List<String> secrets = new ArrayList<>();
  private volatile @Nullable Class<?> driverClass;
  private volatile long checkedVersion;

  public JdbcConnector(Login login, SourceConfig config, Drivers drivers) {
    this.drivers = drivers;
    this.login = login;
    this.url = login.url();
    config.get("user").ifPresent(user -> properties.setProperty("user", user));
    config.get("password").ifPresent(password -> properties.setProperty("password", password));
    config.get("password").ifPresent(secrets::add);
    for (Matcher match = SECRET.matcher(config.require("url")); match.find(); ) {
      secrets.add(match.group(match.group(1) == null ? 2 : 1));
    }
    secrets.addAll(login.secrets());
    secrets.removeIf(String::isEmpty);
    secrets.sort(Comparator.comparingInt(String::length).reversed());
  }

  @Override
  public Connection connect() throws SQLException {
    long version = drivers.version();
    Driver driver = drivers.await(url);
    Connection connection;
    try {
      connection = driver == null ? null : login.connect(driver, (Properties) properties.clone());
    } catch (SQLException | RuntimeException | LinkageError e) {
      // The cause is left behind, since the pool would log it.
      throw new SQLNonTransientConnectionException(scrub(String.valueOf(e.getMessage())), "08001");
    }
    if (driver == null || connection == null) {
      String scheme = url.substring(0, url.indexOf(':', "jdbc:".length()) + 1);
      throw new SQLNonTransientConnectionException(
          "no JDBC driver accepts this " + scheme + " URL. Check it, or put the driver in deploy/",
          "08001");
    }
    driverClass = driver.getClass();
    checkedVersion = version;
    return connection;
  }

  @Override
  public boolean isOutdated() {
    long version = drivers.version();
    if (login.isOutdated()) {
      return true;
    } else if (version == checkedVersion) {
      return false;
    }
    Driver driver = drivers.find(url);
    if (driver != null && driver.getClass() == driverClass) {
      checkedVersion = version;
      return false;
    }
    driverClass = null;
    return true;
  }

  @Override
  public String scrub(String message) {
    String scrubbed = message;
    for (String secret : secrets) {
      scrubbed = scrubbed.replace(secret, "***");
    }
    return scrubbed;
  }

  @Override
  public Trouble diagnose(SQLException e) {
    return login.diagnose(e);
  }

  @Override
  public void leaveThread() {
    login.leaveThread();
  }
}
