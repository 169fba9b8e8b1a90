package org.carpool.relational.internal.derby;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.lang.reflect.Field;
import java.net.URL;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.Driver;
import java.sql.SQLException;
import java.util.Properties;
import org.apache.derby.iapi.services.context.ContextService;
import org.apache.derby.jdbc.EmbeddedDriver;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The embedded Derby, of which there is one for each class loader. It starts with the first source
 * that needs it, and has to be shut down before another copy of this bundle opens its databases.
 */
final class DerbyEngine {
  static final String URL = "jdbc:derby:";

  private static final Logger LOG = LoggerFactory.getLogger(DerbyEngine.class);

  private static @Nullable Driver driver;
  private static volatile @Nullable ThreadLocal<?> contexts;

  private DerbyEngine() {}

  /** Starts Derby if it is not running, with its log in the given folder. */
  static synchronized void start(Path logFolder) throws IOException {
    if (driver == null || ContextService.getFactory() == null) {
      Files.createDirectories(logFolder);
      Properties system = System.getProperties();
      system.setProperty("derby.stream.error.file", logFolder.resolve("derby.log").toString());
      // The cache holds 1,000 pages, whatever their size.
      system.putIfAbsent("derby.storage.pageSize", "32768");
      system.putIfAbsent("derby.language.statementCacheSize", "400");
      driver = new EmbeddedDriver();
      contexts = findContexts();
    }
  }

  /** The running engine's driver, if there is one. */
  static synchronized @Nullable Driver driver() {
    return driver;
  }

  static Connection connect(Path database, String attribute, boolean value) throws SQLException {
    Properties properties = new Properties();
    properties.setProperty("databaseName", database.toString());
    properties.setProperty(attribute, Boolean.toString(value));
    return requireNonNull(driver()).connect(URL, properties);
  }

  private static @Nullable ThreadLocal<?> findContexts() {
    try {
      Field field = ContextService.class.getDeclaredField("threadContextList");
      field.setAccessible(true);
      return (ThreadLocal<?>) field.get(ContextService.getFactory());
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("this is not the Derby that the bundle was built with", e);
    }
  }

  /**
   * Derby leaves its last connection in each thread that used it, and has no call to take it out.
   * The agent's threads outlive this bundle, and would keep its classes alive for ever.
   */
  static void forgetThread() {
    ThreadLocal<?> local = contexts;
    if (local != null) {
      local.remove();
    }
  }

  /** Closes every database, ends Derby's threads, and takes it out of JMX and the DriverManager. */
  static synchronized void stop() {
    if (driver != null) {
      try (Connection unexpected = driver.connect(URL + ";shutdown=true", new Properties())) {
        LOG.warn("Derby did not shut down, but gave {}", unexpected);
      } catch (SQLException e) {
        expect("XJ015", e);
      }
      forgetThread();
      driver = null;
      contexts = null;
    }
  }

  /** Derby reports a clean shutdown by throwing. */
  static void expect(String state, SQLException thrown) {
    if (!state.equals(thrown.getSQLState())) {
      LOG.warn("Derby did not shut down cleanly", thrown);
    }
  }
}
