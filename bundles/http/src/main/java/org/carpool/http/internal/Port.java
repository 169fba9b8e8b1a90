package org.carpool.http.internal;

import java.io.IOException;
import java.net.URI;
import java.nio.channels.ServerSocketChannel;
import java.nio.file.Path;
import org.carpool.api.CarpoolException;
import org.carpool.core.agent.front.BoundSocket;
import org.carpool.core.agent.front.Keystore;
import org.carpool.core.agent.front.Setting;
import org.carpool.core.agent.front.Settings;
import org.eclipse.jetty.server.HttpConfiguration;
import org.eclipse.jetty.server.HttpConnectionFactory;
import org.eclipse.jetty.server.NetworkConnectionLimit;
import org.eclipse.jetty.server.SecureRequestCustomizer;
import org.eclipse.jetty.server.Server;
import org.eclipse.jetty.server.ServerConnector;
import org.eclipse.jetty.util.ssl.KeyStoreScanner;
import org.eclipse.jetty.util.ssl.SslContextFactory;
import org.eclipse.jetty.util.thread.ThreadPool;
import org.jspecify.annotations.Nullable;

/** The socket that the agent listens on, in the clear or with TLS. */
final class Port implements AutoCloseable {
  private static final int RENEWAL_SCAN_SECONDS = 10;

  /** No thread ever waits, so more would only take turns. */
  private static final int THREADS = 8 + 2 * Runtime.getRuntime().availableProcessors();

  private final Settings settings;
  private final SslContextFactory.@Nullable Server tls;
  private final ServerSocketChannel channel;
  private final URI address;

  /**
   * Binds at once, so that a refusal reaches the user and not only Jetty's log.
   *
   * @throws CarpoolException if the address or the keystore cannot be used
   */
  Port(Settings settings, Path home) throws IOException {
    this.settings = settings;
    tls = settings.has(Setting.HTTP_TLS_KEYSTORE) ? tls(settings, home) : null;
    BoundSocket socket = BoundSocket.bind(settings, Setting.HTTP_HOST, Setting.HTTP_PORT, "--port");
    channel = socket.channel();
    address = socket.address(tls == null ? "http" : "https");
  }

  private static SslContextFactory.Server tls(Settings settings, Path home) {
    SslContextFactory.Server factory = new SslContextFactory.Server();
    factory.setKeyStorePath(Keystore.check(settings, home).toString());
    factory.setKeyStorePassword(settings.text(Setting.HTTP_TLS_PASSWORD));
    return factory;
  }

  URI address() {
    return address;
  }

  /** Sets a server up for the agent, and gives its connector on this socket, not yet started. */
  ServerConnector connect(Server server) throws IOException {
    if (server.getThreadPool() instanceof ThreadPool.SizedThreadPool threads) {
      threads.setMaxThreads(THREADS);
    }
    HttpConfiguration http = new HttpConfiguration();
    http.setSendServerVersion(false);
    // Each would pin tens of kilobytes to every open connection or event stream.
    http.setHeaderCacheSize(0);
    http.setOutputAggregationSize(1);
    if (tls != null) {
      http.addCustomizer(new SecureRequestCustomizer(false));
    }
    ServerConnector connector = new ServerConnector(server, tls, new HttpConnectionFactory(http));
    if (tls != null) {
      KeyStoreScanner renewal = new KeyStoreScanner(tls);
      renewal.setScanInterval(RENEWAL_SCAN_SECONDS);
      connector.addBean(renewal);
    }
    connector.setIdleTimeout(settings.number(Setting.HTTP_IDLE_TIMEOUT_MS));
    long most = Math.min(settings.number(Setting.HTTP_MAX_CONNECTIONS), Integer.MAX_VALUE);
    connector.addBean(new NetworkConnectionLimit((int) most, connector));
    // For the log alone: the socket is bound already.
    connector.setHost(settings.text(Setting.HTTP_HOST));
    connector.open(channel);
    server.setErrorHandler(new ProtocolErrors());
    return connector;
  }

  @Override
  public void close() throws IOException {
    channel.close();
  }
}
