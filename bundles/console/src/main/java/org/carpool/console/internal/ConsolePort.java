package org.carpool.console.internal;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.time.Instant;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.felix.service.command.CommandProcessor;
import org.carpool.console.command.Wire;
import org.carpool.core.agent.front.Front;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Listens on loopback for the commands of other {@code carpool} processes, while Gogo runs. */
@Component(service = {})
public final class ConsolePort {
  private static final Logger LOG = LoggerFactory.getLogger(ConsolePort.class);
  private static final int MAX_CLIENTS = 256;
  private static final Duration LAST_WORDS = Duration.ofSeconds(5);

  private final Front front;
  private final CommandProcessor gogo;
  private final ServerSocket server;
  private final Path portFile;
  private final Set<Client> clients = ConcurrentHashMap.newKeySet();

  @Activate
  public ConsolePort(@Reference Front front, @Reference CommandProcessor gogo) throws IOException {
    this.front = front;
    this.gogo = gogo;
    server = new ServerSocket(0, MAX_CLIENTS, InetAddress.getLoopbackAddress());
    portFile = front.home().resolve(Wire.PORT_FILE);
    Path draft = portFile.resolveSibling("console.port.new");
    Files.writeString(draft, Wire.GREETING + " " + server.getLocalPort() + "\n");
    Files.move(draft, portFile, StandardCopyOption.ATOMIC_MOVE);
    start("carpool-console-port", this::accept);
  }

  static Thread start(String name, Runnable work) {
    Thread thread = new Thread(work, name);
    thread.setDaemon(true);
    thread.start();
    return thread;
  }

  private void accept() {
    while (!server.isClosed()) {
      try {
        Socket socket = server.accept();
        if (clients.size() >= MAX_CLIENTS) {
          socket.close();
          continue;
        }
        Client client = new Client(new Wire(socket), front, gogo);
        clients.add(client);
        start(
            "carpool-console-client",
            () -> {
              client.serve();
              clients.remove(client);
            });
      } catch (IOException e) {
        LOG.debug("A connection to the console was not accepted", e);
      }
    }
  }

  @Deactivate
  void close() throws IOException, InterruptedException {
    Files.deleteIfExists(portFile);
    server.close();
    Instant deadline = Instant.now().plus(LAST_WORDS);
    for (Client client : clients) {
      client.finish(Duration.between(Instant.now(), deadline));
    }
  }
}
