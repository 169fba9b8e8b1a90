package org.carpool.launcher;

import java.io.EOFException;
import java.io.IOException;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.carpool.api.CarpoolException;
import org.carpool.api.ErrorCode;
import org.carpool.console.command.Command;
import org.carpool.console.command.Output;
import org.carpool.console.command.Wire;
import org.jspecify.annotations.Nullable;

/** An agent that another process serves. */
final class Remote implements Connection {
  private static final Pattern PORT = Pattern.compile("\\S+ (\\d{1,5})\\s*");

  private final Path home;
  private final Wire wire;

  private Remote(Path home, Wire wire) {
    this.home = home;
    this.wire = wire;
  }

  /** Connects to the folder's console port, if something listens there. */
  static @Nullable Remote find(Path home) throws IOException {
    try {
      Matcher port = PORT.matcher(Files.readString(home.resolve(Wire.PORT_FILE)));
      if (!port.matches()) {
        return null;
      }
      Socket socket = new Socket(InetAddress.getLoopbackAddress(), Integer.parseInt(port.group(1)));
      return new Remote(home, new Wire(socket));
    } catch (FileSystemException | ConnectException e) {
      return null;
    }
  }

  /** Shows the strongest token that this user has. */
  Connection logIn() throws IOException {
    Optional<String> token = token("admin").or(() -> token("query"));
    if (token.isEmpty()) {
      throw new CarpoolException(
          ErrorCode.UNAUTHORIZED,
          "unauthorized: the agent is being served, and you have no token for it. Set"
              + " CARPOOL_ADMIN_TOKEN, or run as a user who can read data/admin.token.");
    } else if (!wire.logIn(token.get())) {
      throw new CarpoolException(
          ErrorCode.UNAUTHORIZED,
          "unauthorized: the agent refused your token. Check CARPOOL_ADMIN_TOKEN and"
              + " data/admin.token.");
    }
    return this;
  }

  private Optional<String> token(String role) {
    String token = System.getenv("CARPOOL_" + role.toUpperCase(Locale.ROOT) + "_TOKEN");
    try {
      if (token == null || token.isBlank()) {
        token = Files.readString(home.resolve("data/" + role + ".token"));
      }
      return Optional.of(token.strip());
    } catch (IOException e) {
      return Optional.empty();
    }
  }

  @Override
  public int execute(Command command, Output output) throws IOException {
    try {
      return wire.call(command, output);
    } catch (EOFException | java.net.SocketException e) {
      throw new IOException("the agent has stopped", e);
    }
  }

  @Override
  public void close() throws IOException {
    wire.close();
  }
}
