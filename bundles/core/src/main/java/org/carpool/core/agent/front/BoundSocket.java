package org.carpool.core.agent.front;

import java.io.IOException;
import java.net.Inet4Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.StandardProtocolFamily;
import java.net.StandardSocketOptions;
import java.net.URI;
import java.net.UnknownHostException;
import java.nio.channels.ServerSocketChannel;
import org.carpool.api.CarpoolException;

/**
 * A socket that a front listens on.
 *
 * @param host how a client on this machine reaches it, as a URI spells that
 */
public record BoundSocket(ServerSocketChannel channel, String host) {
  private static final int BACKLOG = 4096;

  /**
   * Binds what two settings name.
   *
   * @param flag what sets the port on the command line
   * @throws CarpoolException if the address cannot be used
   */
  public static BoundSocket bind(Settings settings, Setting hostKey, Setting portKey, String flag)
      throws IOException {
    String host = settings.text(hostKey);
    int port = (int) settings.number(portKey);
    InetAddress bound;
    try {
      bound = InetAddress.getByName(host);
    } catch (UnknownHostException e) {
      throw CarpoolException.badArgument(hostKey.key() + ": \"" + host + "\" is no known address");
    }
    ServerSocketChannel channel =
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
          "cannot listen on %s, port %s: %s. Choose another with %s, %s or %s"
              .formatted(host, port, e.getMessage(), flag, portKey.key(), hostKey.key()));
    }
    String spelled = host.contains(":") && !host.startsWith("[") ? "[" + host + "]" : host;
    return new BoundSocket(channel, bound.isAnyLocalAddress() ? "127.0.0.1" : spelled);
  }

  public URI address(String scheme) {
    return URI.create(scheme + "://" + host + ":" + channel.socket().getLocalPort());
  }
}
