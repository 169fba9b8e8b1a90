package org.carpool.itests.http;

import static org.assertj.core.api.Assertions.assertThatNoException;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import org.carpool.itests.harness.Cli;
import org.carpool.itests.harness.Home;
import org.carpool.itests.harness.Served;

/** A real nginx that runs the distribution's configuration, with only its addresses changed. */
final class Nginx implements AutoCloseable {
  private static final String MAIN =
      """
      daemon off;
      master_process off;
      pid nginx.pid;
      events { worker_connections 1024; }
      http {
        access_log off;
        keepalive_requests 10000000;
        client_body_temp_path body;
        proxy_temp_path proxy;
        fastcgi_temp_path fastcgi;
        uwsgi_temp_path uwsgi;
        scgi_temp_path scgi;
        include carpool.conf;
      }
      """;

  final URI address;

  private final Cli.Running running;

  Nginx(Path folder, URI first, URI second) throws IOException {
    Path program = Programs.assume("nginx");
    try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      address = URI.create("http://127.0.0.1:" + free.getLocalPort());
    }
    String shipped =
        Files.readString(Cli.DISTRIBUTION.resolve("nginx/carpool.conf"))
            .replace("127.0.0.1:8180", address.getAuthority())
            .replace("127.0.0.1:8181", first.getAuthority())
            .replace("127.0.0.1:8182", second.getAuthority());
    new Home(folder).write("nginx.conf", MAIN).write("carpool.conf", shipped);
    running = Cli.program(program, "-p", folder + "/", "-c", "nginx.conf", "-e", "stderr").start();
    Served.eventually(
        () ->
            assertThatNoException()
                .as(running.soFar().err())
                .isThrownBy(() -> new Socket(address.getHost(), address.getPort()).close()));
  }

  @Override
  public void close() {
    running.close();
  }
}
