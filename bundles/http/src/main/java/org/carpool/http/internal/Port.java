package org.carpool.http.internal;

import java.io.IOException;
import java.net.Inet4Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.StandardProtocolFamily;
import java.net.StandardSocketOptions;
import java.net.URI;
import java.net.UnknownHostException;
import java.nio.channels.ServerSocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.util.Collections;
import org.carpool.api.CarpoolException;
import org.carpool.core.agent.front.Setting;
import org.carpool.core.agent.front.Settings;
import org.eclipse.jetty.server.HttpConfiguration;
import org.eclipse.jetty.server.HttpConnectionFactory;
import org.eclipse.jetty.server.NetworkConnectionLimit;
import org.eclipse.jetty.server.SecureRequestCustomizer;
import org.eclipse.jetty.server.Server;
import org.eclipse.jetty.server.ServerConnector;
import org.eclipse.jetty.util.HostPort;
import org.eclipse.jetty.util.ssl.KeyStoreScanner;
import org.eclipse.jetty.util.ssl.SslContextFactory;
import org.eclipse.jetty.util.thread.ThreadPool;
import org.jspecify.annotations.Nullable;

/** The socket that the agent listens on, in the clear or with TLS. */
final class Port implements AutoCloseable {
  private static final int BACKLOG = 4096;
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
    String host = settings.text(Setting.HTTP_HOST);
    int port = (int) settings.number(Setting.HTTP_PORT);
    InetAddress bound;
    try {
      bound = InetAddress.getByName(host);
    } catch (UnknownHostException e) {
      throw CarpoolException.badArgument("http.host: \"" + host + "\" is no known address");
    }
    channel =
        ServerSocketChannel.open(
            bound instanceof Inet4Address
                ? StandardProtocolFamily.INET
                : StandardProtocolFamily.INET6);
    try {
      channel.setOption(StandardSocketOptions.SO_REUSEADDR, true);
      channel.bind(new InetSocketAddress(bound, port), BACKLOG);
    } catch (IOException e) {
      channel.close();
      throw CarpoolException.badArgument(
          "cannot listen on %s, port %s: %s. Choose another with --port, http.port or http.host"
              .formatted(host, port, e.getMessage()));
    }
    String shown = bound.isAnyLocalAddress() ? "127.0.0.1" : HostPort.normalizeHost(host);
    address =
        URI.create(
            (tls == null ? "http://" : "https://") + shown + ":" + channel.socket().getLocalPort());
  }

  private static SslContextFactory.Server tls(Settings settings, Path home) {
    Path file = home.resolve(settings.text(Setting.HTTP_TLS_KEYSTORE)).toAbsolutePath();
    String password = settings.text(Setting.HTTP_TLS_PASSWORD);
    try {
      if (!Files.isRegularFile(file)) {
        throw new IOException("there is no such file");
      }
      KeyStore store = KeyStore.getInstance(file.toFile(), password.toCharArray());
      for (String alias : Collections.list(store.aliases())) {
        if (store.getKey(alias, password.toCharArray()) != null) {
          SslContextFactory.Server factory = new SslContextFactory.Server();
          factory.setKeyStorePath(file.toString());
          factory.setKeyStorePassword(password);
          return factory;
        }
      }
      throw new IOException("it holds no private key");
    } catch (IOException | GeneralSecurityException e) {
      throw CarpoolException.badArgument(
          "http.tls.keystore: cannot use %s: %s. Give a PKCS #12 file, and its http.tls.password"
              .formatted(file, e.getMessage()));
    }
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
