package org.carpool.relational.internal.derby;

import java.io.IOException;
import java.sql.Driver;
import java.sql.SQLException;
import java.util.Objects;
import java.util.Optional;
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
import org.carpool.relational.internal.load.Store;

/** Derby: at a URL, or in the agent's folder for a source that has none. */
public final class Derby implements Product {
  /** A URL that names a folder by a relative path. */
  private static final Pattern RELATIVE =
      Pattern.compile("(?s)jdbc:derby:(?:directory:)?([^/:;][^:;]*)(;.*)?");

  /** Those for types that cannot be compared. */
  private static final Set<String> REFUSALS = Set.of("42818", "42X19");

  private record AtUrl(String url) implements Login {
    @Override
    public Trouble diagnose(SQLException e) {
      return Derby.diagnose(e);
    }

    @Override
    public void leaveThread() {
      DerbyEngine.forgetThread();
    }
  }

  static Trouble diagnose(SQLException e) {
    return REFUSALS.contains(String.valueOf(e.getSQLState()))
        ? Trouble.REFUSED_VALUE
        : Trouble.of(e);
  }

  @Override
  public boolean accepts(String url) {
    return url.isEmpty() || url.startsWith(DerbyEngine.URL);
  }

  @Override
  public Parts open(String url, SourceConfig config, Drivers drivers) throws IOException {
    DerbyEngine.start(config.dataFolder().resolve("../../log").normalize());
    if (url.isEmpty()) {
      DerbyDatabase database = DerbyDatabase.hold(config.dataFolder().resolve("derby"));
      EmbeddedDerby embedded = new EmbeddedDerby(database);
      return new Parts(database, embedded, embedded);
    }
    Matcher relative = RELATIVE.matcher(url);
    String absolute =
        relative.matches()
            ? DerbyEngine.URL
                + DatabaseFile.of(relative.group(1), config)
                + Objects.toString(relative.group(2), "")
            : url;
    return new Parts(
        new JdbcConnector(new AtUrl(absolute), config, drivers),
        new DerbyDialect(),
        Store.none("Derby at a URL"));
  }

  @Override
  public Optional<Driver> driver(String url) {
    return Optional.ofNullable(url.startsWith(DerbyEngine.URL) ? DerbyEngine.driver() : null);
  }

  @Override
  public void stop() {
    DerbyEngine.stop();
  }
}
