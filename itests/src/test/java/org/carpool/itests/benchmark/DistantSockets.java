package org.carpool.itests.benchmark;

import java.io.FilterInputStream;
import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.Socket;
import java.util.concurrent.locks.LockSupport;
import javax.net.SocketFactory;

/**
 * Sockets that wait a millisecond whenever they turn from reading to writing. Unlike a proxy, that
 * takes no processor from the database. The PostgreSQL driver connects them itself.
 */
public final class DistantSockets extends SocketFactory {
  /** Linux wakes a thread about 60 µs late. */
  private static final long DELAY_NANOS = 940_000;

  @Override
  public Socket createSocket() {
    return new Socket() {
      private boolean hasRead;

      @Override
      public InputStream getInputStream() throws IOException {
        return new FilterInputStream(super.getInputStream()) {
          @Override
          public int read(byte[] bytes, int from, int length) throws IOException {
            hasRead = true;
            return in.read(bytes, from, length);
          }
        };
      }

      @Override
      public OutputStream getOutputStream() throws IOException {
        return new FilterOutputStream(super.getOutputStream()) {
          @Override
          public void write(byte[] bytes, int from, int length) throws IOException {
            long until = System.nanoTime() + DELAY_NANOS;
            while (hasRead && until - System.nanoTime() > 0) {
              LockSupport.parkNanos(until - System.nanoTime());
            }
            hasRead = false;
            out.write(bytes, from, length);
          }
        };
      }
    };
  }

  @Override
  public Socket createSocket(String host, int port) {
    throw new UnsupportedOperationException();
  }

  @Override
  public Socket createSocket(String host, int port, InetAddress local, int localPort) {
    throw new UnsupportedOperationException();
  }

  @Override
  public Socket createSocket(InetAddress host, int port) {
    throw new UnsupportedOperationException();
  }

  @Override
  public Socket createSocket(InetAddress host, int port, InetAddress local, int localPort) {
    throw new UnsupportedOperationException();
  }
}
