package org.carpool.relational;

import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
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
import org.carpool.api.CarpoolException;
import org.carpool.api.source.SourceConfig;
import org.jspecify.annotations.Nullable;

/** Connects to the database at a URL, through whichever driver accepts it at the time. */
final class JdbcConnector implements Connector {
  static final String POSTGRES = "jdbc:postgresql:";

  private static final Pattern SECRET =
      Pattern.compile("(?i)(?:password|pwd|secret|token)=(\\{[^}]*}|[^&;]+)|[:/]([^:/@;?]+)@");
  private static final Pattern PASSWORD_PARAMETER =
      Pattern.compile("(?<=[?&])(password|sslpassword)=([^&]*)&?");

  private final Drivers drivers;
  private final String url;
  private final Properties properties = new Properties();
  private final List<String> secrets = new ArrayList<>();
  private volatile @Nullable Class<?> driverClass;
  private volatile long checkedVersion;

  JdbcConnector(String url, SourceConfig config, Drivers drivers) {
    this.drivers = drivers;
    if (!url.matches("(?s)jdbc:[\\w-]+:.*")) {
      throw CarpoolException.badArgument(
          "the key \"url\" takes a JDBC URL, such as jdbc:postgresql://localhost/sales");
    }
    config.get("user").ifPresent(user -> properties.setProperty("user", user));
    config.get("password").ifPresent(password -> setSecret("password", password));
    for (Matcher match = SECRET.matcher(url); match.find(); ) {
      secrets.add(match.group(match.group(1) == null ? 2 : 1));
    }
    this.url = url.startsWith(POSTGRES) ? preparePostgres(url) : url;
    secrets.sort(Comparator.comparingInt(String::length).reversed());
  }

  private void setSecret(String key, String secret) {
    properties.setProperty(key, secret);
    if (!secret.isEmpty()) {
      secrets.add(secret);
    }
  }

  /** Takes passwords out of the URL, since the driver logs one that it cannot parse. */
  private String preparePostgres(String given) {
    if (given.replaceFirst("(?s)[?].*", "").matches("(?is).*(@|password=).*")) {
      throw CarpoolException.badArgument(
          "the key \"url\" cannot hold a login there. Use the keys \"user\" and \"password\"");
    }
    // What the URL sets comes first.
    properties.setProperty("ApplicationName", "carpool");
    properties.setProperty("assumeMinServerVersion", "12");
    properties.setProperty("connectTimeout", "3");
    properties.setProperty("loginTimeout", "5");
    properties.setProperty("cancelSignalTimeout", "1");
    properties.setProperty("tcpKeepAlive", "true");
    properties.setProperty("maxResultBuffer", "12percent");
    properties.setProperty("reWriteBatchedInserts", "true");
    Matcher match = PASSWORD_PARAMETER.matcher(given);
    while (match.find()) {
      try {
        setSecret(match.group(1), URLDecoder.decode(match.group(2), StandardCharsets.UTF_8));
      } catch (IllegalArgumentException e) {
        throw CarpoolException.badArgument(
            "the password in the key \"url\" is not URL-encoded. Use the key \"password\"");
      }
    }
    return match.replaceAll("");
  }

  @Override
  public Connection connect() throws SQLException {
    long version = drivers.version();
    Driver driver = drivers.await(url);
    Connection connection;
    try {
      connection = driver == null ? null : driver.connect(url, (Properties) properties.clone());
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
    if (version == checkedVersion) {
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
}
