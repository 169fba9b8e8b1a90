package org.carpool.itests.http;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.net.URI;
import java.nio.ByteBuffer;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.SocketChannel;

/**
 * Thousands of HTTP/1.1 connections on one thread. A general client would take as much of the
 * processors as the agent that it measures.
 */
final class Wires implements AutoCloseable {
  private final Selector selector = Selector.open();
  private final ByteBuffer buffer = ByteBuffer.allocate(256 * 1024);
  private final InetSocketAddress address;
  private final String token;

  /** Hears what arrives on one connection. */
  interface Receiver {
    void received(byte[] bytes, int length) throws IOException;
  }

  Wires(URI server, String token) throws IOException {
    address = new InetSocketAddress(server.getHost(), server.getPort());
    this.token = token;
  }

  /** A whole request. {@code line} is its method and path. */
  byte[] request(String line, String body) {
    return "%s HTTP/1.1\r\nHost: carpool\r\nAuthorization: Bearer %s\r\nContent-Length: %d\r\n\r\n%s"
        .formatted(line, token, body.getBytes(UTF_8).length, body)
        .getBytes(UTF_8);
  }

  SocketChannel connect(Receiver receiver) throws IOException {
    SocketChannel channel = SocketChannel.open(address);
    channel.setOption(StandardSocketOptions.TCP_NODELAY, true).configureBlocking(false);
    channel.register(selector, SelectionKey.OP_READ, receiver);
    return channel;
  }

  static void send(SocketChannel channel, byte[] request) throws IOException {
    if (channel.write(ByteBuffer.wrap(request)) < request.length) {
      throw new IOException("the request does not fit the socket's buffer");
    }
  }

  static String text(byte[] bytes, int length) {
    return new String(bytes, 0, length, ISO_8859_1);
  }

  /** Hands on what arrives within a millisecond. A connection that closes is an error. */
  void poll() throws IOException {
    selector.select(
        key -> {
          try {
            int length = ((SocketChannel) key.channel()).read(buffer.clear());
            if (length < 0) {
              throw new IOException("the server closed a connection");
            }
            ((Receiver) key.attachment()).received(buffer.array(), length);
          } catch (IOException e) {
            throw new UncheckedIOException(e);
          }
        },
        1);
  }

  @Override
  public void close() throws IOException {
    for (SelectionKey key : selector.keys()) {
      key.channel().close();
    }
    selector.close();
  }
}
