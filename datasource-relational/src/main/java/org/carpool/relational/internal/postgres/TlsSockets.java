package org.carpool.relational.internal.postgres;

import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.SocketException;
import java.sql.SQLException;
import java.util.Properties;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.SSLSocketFactory;

/** As {@link PlainSockets}, for TLS. All that concerns security is left to the driver's factory. */
public final class TlsSockets extends SSLSocketFactory {
  private final Startup startup;
  private final SSLSocketFactory usual;

  public TlsSockets(Properties properties) throws ReflectiveOperationException, SQLException {
    startup = Startup.of(properties);
    usual = startup.usualTls(properties);
  }

  @Override
  public Socket createSocket(Socket plain, String host, int port, boolean closes)
      throws IOException {
    return new TlsSocket((SSLSocket) usual.createSocket(plain, host, port, closes), startup);
  }

  @Override
  public String[] getDefaultCipherSuites() {
    return usual.getDefaultCipherSuites();
  }

  @Override
  public String[] getSupportedCipherSuites() {
    return usual.getSupportedCipherSuites();
  }

  @Override
  public Socket createSocket(String host, int port) throws IOException {
    throw new SocketException("the driver starts TLS on a socket that is connected");
  }

  @Override
  public Socket createSocket(InetAddress host, int port) throws IOException {
    throw new SocketException("the driver starts TLS on a socket that is connected");
  }

  @Override
  public Socket createSocket(String host, int port, InetAddress local, int localPort)
      throws IOException {
    throw new SocketException("the driver starts TLS on a socket that is connected");
  }

  @Override
  public Socket createSocket(InetAddress host, int port, InetAddress local, int localPort)
      throws IOException {
    throw new SocketException("the driver starts TLS on a socket that is connected");
  }
}
