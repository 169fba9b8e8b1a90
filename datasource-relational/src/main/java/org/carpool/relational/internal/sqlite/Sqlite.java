package org.carpool.relational.internal.sqlite;

import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.sql.Connection;
import java.sql.Driver;
import java.sql.SQLException;
import java.util.List;
import java.util.Objects;
import java.util.Properties;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.carpool.api.source.SourceConfig;
import org.carpool.relational.internal.Product;
import org.carpool.relational.internal.connection.DatabaseFile;
import org.carpool.relational.internal.connection.Drivers;
import org.carpool.relational.internal.connection.JdbcConnector;
import org.carpool.relational.internal.connection.Login;
import org.carpool.relational.internal.connection.Trouble;
import org.carpool.relational.internal.load.Store;
import org.jspecify.annotations.Nullable;

/** SQLite, from version 3.37. */
public final class Sqlite implements Product {
  /** A URL that names a file: what comes before its path, the path, and the parameters. */
  private static final Pattern FILE =
      Pattern.compile("(?s)(jdbc:sqlite:(file:)?+)((?://)?+[^:?][^?]*)(\\?.*)?");

  private static final int BUSY = 5;
  private static final int LOCKED = 6;

  /** Connects to a file that is there, and notices when another is moved into its place. */
  private static final class ToFile implements Login {
    private final String url;
    private final @Nullable DatabaseFile file;
    private volatile @Nullable Object opened;

    ToFile(String url, @Nullable DatabaseFile file) {
      this.url = url;
      this.file = file;
    }

    @Override
    public String url() {
      return url;
    }

    @Override
    public Connection connect(Driver driver, Properties properties) throws SQLException {
      if (file != null) {
        file.require();
        opened = opened == null ? file.identity() : opened;
      }
      return Login.open(driver, url, properties, List.of());
    }

    @Override
    public synchronized boolean isOutdated() {
      boolean replaced = file != null && opened != null && !Objects.equals(opened, file.identity());
      opened = replaced ? null : opened;
      return replaced;
    }

    @Override
    public Trouble diagnose(SQLException e) {
      if (String.valueOf(e.getMessage()).contains("no such collation")) {
        return Trouble.REFUSED_VALUE;
      }
      return e.getErrorCode() == BUSY || e.getErrorCode() == LOCKED
          ? Trouble.PASSING
          : Trouble.of(e);
    }
  }

  @Override
  public boolean accepts(String url) {
    return url.startsWith("jdbc:sqlite:");
  }

  @Override
  public Parts open(String url, SourceConfig config, Drivers drivers) {
    Matcher named = FILE.matcher(url);
    DatabaseFile file = null;
    String absolute = url;
    if (named.matches() && !url.contains("mode=memory")) {
      boolean isUri = named.group(2) != null;
      String path =
          isUri
              ? URLDecoder.decode(
                  named.group(3).replaceFirst("^//(localhost)?", "").replace("+", "%2B"),
                  StandardCharsets.UTF_8)
              : named.group(3);
      file = DatabaseFile.of(path, config);
      absolute =
          named.group(1)
              + (isUri ? file.path().toUri().getRawPath() : file)
              + Objects.toString(named.group(4), "");
    }
    ToFile login = new ToFile(absolute, file);
    return new Parts(
        new JdbcConnector(login, config, drivers),
        new SqliteDialect(() -> login.opened),
        Store.none("SQLite"));
  }
}
