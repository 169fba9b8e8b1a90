package org.carpool.relational.internal.postgres;

import static java.util.Objects.requireNonNull;

import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.lang.reflect.InvocationTargetException;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.sql.Connection;
import java.sql.Driver;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import javax.net.ssl.SSLSocketFactory;
import org.carpool.relational.internal.connection.Login;
import org.jspecify.annotations.Nullable;

/**
 * Keeps settings out of the driver's first message. It always sends the JVM's zone and a style of
 * dates there, and has no option against it. Those would override the role's and the server's own,
 * which SQL can then no longer find out. So the driver gets sockets that drop them on the way.
 */
final class Startup {
  private static final String KEY = "carpoolStartup";
  private static final String TLS_FACTORY = "sslfactory";
  private static final int HEADER_BYTES = 8;
  private static final int PROTOCOL = 3;

  /** The connections being made. The driver makes the factories itself, from its properties. */
  private static final Map<String, Startup> UNDER_WAY = new ConcurrentHashMap<>();

  private final Driver driver;
  private final Set<String> dropped;
  private @Nullable Properties given;
  private volatile @Nullable Socket filtered;

  Startup(Driver driver, Set<String> dropped) {
    this.driver = driver;
    this.dropped = dropped;
  }

  /**
   * The socket on which the settings were dropped. There is none under GSS, or with sockets of the
   * URL's own.
   */
  @Nullable Socket filtered() {
    return filtered;
  }

  Connection connect(String url, Properties properties) throws SQLException {
    if (!findsOurClasses()) {
      return Login.open(driver, url, properties, List.of());
    }
    given = properties;
    String key = UUID.randomUUID().toString();
    Properties filtering = (Properties) properties.clone();
    filtering.setProperty(KEY, key);
    filtering.setProperty("socketFactory", PlainSockets.class.getName());
    filtering.setProperty(TLS_FACTORY, TlsSockets.class.getName());
    Thread thread = Thread.currentThread();
    ClassLoader usual = thread.getContextClassLoader();
    UNDER_WAY.put(key, this);
    thread.setContextClassLoader(Startup.class.getClassLoader());
    try {
      return Login.open(driver, url, filtering, List.of());
    } finally {
      thread.setContextClassLoader(usual);
      UNDER_WAY.remove(key);
    }
  }

  /** An older driver looks for a factory in its own bundle alone. */
  private boolean findsOurClasses() {
    return driver.getClass().getResource("/org/postgresql/util/ClassLoaderStrategy.class") != null;
  }

  /** The one for which the driver has got these properties. */
  static Startup of(Properties properties) {
    return requireNonNull(
        UNDER_WAY.get(properties.getProperty(KEY)), "the attempt to connect is over");
  }

  /** The factory for TLS that the driver would have used, with all of the URL's settings. */
  SSLSocketFactory usualTls(Properties properties)
      throws ReflectiveOperationException, SQLException {
    Properties usual = new Properties();
    properties
        .stringPropertyNames()
        .forEach(name -> usual.setProperty(name, properties.getProperty(name)));
    usual.compute(TLS_FACTORY, (name, ours) -> requireNonNull(given).getProperty(TLS_FACTORY));
    try {
      return (SSLSocketFactory)
          Class.forName(
                  "org.postgresql.core.SocketFactoryFactory",
                  true,
                  driver.getClass().getClassLoader())
              .getMethod("getSslSocketFactory", Properties.class)
              .invoke(null, usual);
    } catch (InvocationTargetException e) {
      if (e.getCause() instanceof SQLException cause) {
        throw cause;
      }
      throw e;
    }
  }

  /** A stream that passes everything on, but for those settings in a first message. */
  OutputStream filter(Socket socket, OutputStream target) {
    return new FilterOutputStream(target) {
      private boolean begun;

      @Override
      public void write(byte[] bytes, int from, int length) throws IOException {
        if (begun) {
          out.write(bytes, from, length);
          return;
        }
        ByteBuffer message = ByteBuffer.wrap(bytes, from, length).slice();
        boolean isFirst =
            length > HEADER_BYTES && message.getInt(0) == length && message.getShort(4) == PROTOCOL;
        // A request for encryption is a header alone, and comes before the first message.
        begun = length != HEADER_BYTES;
        if (isFirst) {
          out.write(without(message));
          filtered = socket;
        } else {
          out.write(bytes, from, length);
        }
      }
    };
  }

  /** The message is its length, the protocol's version, and names and values that end in a zero. */
  private byte[] without(ByteBuffer message) {
    int version = message.getInt(4);
    String[] words =
        StandardCharsets.ISO_8859_1
            .decode(message.position(HEADER_BYTES))
            .toString()
            .split("\0", -1);
    StringBuilder kept = new StringBuilder();
    for (int i = 0; !words[i].isEmpty(); i += 2) {
      if (!dropped.contains(words[i])) {
        kept.append(words[i]).append('\0').append(words[i + 1]).append('\0');
      }
    }
    byte[] body = kept.append('\0').toString().getBytes(StandardCharsets.ISO_8859_1);
    return ByteBuffer.allocate(HEADER_BYTES + body.length)
        .putInt(HEADER_BYTES + body.length)
        .putInt(version)
        .put(body)
        .array();
  }
}
