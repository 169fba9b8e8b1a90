package org.carpool.console.command;

import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.Closeable;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.OutputStream;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import org.carpool.console.command.Command.Option;
import org.carpool.console.command.Command.Verb;

/**
 * One end of a connection to a served agent's console port. The agent greets, the client shows a
 * token, and then each command is answered by pieces of output and an exit status.
 */
public final class Wire implements Closeable {
  /** The file, under the agent's folder, that holds the port while the agent serves. */
  public static final String PORT_FILE = "data/console.port";

  /** Names the protocol and its version; it also leads the port file. */
  public static final String GREETING = "carpool-console-1";

  private static final int MAX_WORD_BYTES = 4096;
  private static final int MAX_TEXT_BYTES = 64 << 20;
  private static final int MAX_PARAMETERS = 10_000;
  private static final int HANDSHAKE_MILLIS = 10_000;
  private static final int EXIT = 3;

  private final Socket socket;
  private final DataInputStream in;
  private final DataOutputStream out;

  public Wire(Socket socket) throws IOException {
    this.socket = socket;
    socket.setTcpNoDelay(true);
    socket.setSoTimeout(HANDSHAKE_MILLIS);
    in = new DataInputStream(new BufferedInputStream(socket.getInputStream()));
    out = new DataOutputStream(new BufferedOutputStream(socket.getOutputStream()));
  }

  /** The client's half of the handshake. Tells whether the agent took the token. */
  public boolean logIn(String token) throws IOException {
    if (!readText(MAX_WORD_BYTES).equals(GREETING)) {
      throw new IOException("the agent runs another version of Carpool");
    }
    writeText(token);
    out.flush();
    boolean admitted = in.readBoolean();
    socket.setSoTimeout(0);
    return admitted;
  }

  /** The agent's half of the handshake. Gives the client's token, if it passes the test. */
  public Optional<String> admit(Predicate<String> test) throws IOException {
    writeText(GREETING);
    out.flush();
    Optional<String> token = Optional.of(readText(MAX_WORD_BYTES)).filter(test);
    out.writeBoolean(token.isPresent());
    out.flush();
    socket.setSoTimeout(0);
    return token;
  }

  /** Sends a command, copies its output, and gives its exit status. */
  public int call(Command command, Output output) throws IOException {
    send(command);
    List<OutputStream> streams = List.of(output.out(), output.err(), output.statistics());
    for (int channel = in.readByte(); channel != EXIT; channel = in.readByte()) {
      streams.get(channel).write(readBytes(Integer.MAX_VALUE));
      streams.get(channel).flush();
    }
    return in.readInt();
  }

  private void send(Command command) throws IOException {
    if (command.text().getBytes(StandardCharsets.UTF_8).length > MAX_TEXT_BYTES) {
      throw new IOException("a served agent takes at most " + (MAX_TEXT_BYTES >> 20) + " MB");
    }
    writeText(command.verb().name());
    writeText(command.text());
    writePairs(command.options());
    writePairs(command.parameters());
    out.flush();
  }

  /** Waits for the client's next command. */
  public Command receive() throws IOException {
    try {
      Verb verb = Verb.valueOf(readText(MAX_WORD_BYTES));
      String text = readText(MAX_TEXT_BYTES);
      Map<Option, String> options = new EnumMap<>(Option.class);
      readPairs().forEach((name, value) -> options.put(Option.valueOf(name), value));
      return new Command(verb, text, options, readPairs());
    } catch (IllegalArgumentException e) {
      throw new IOException("the client runs another version of Carpool", e);
    }
  }

  /** Streams that lead to the client's. */
  public Output output() {
    return new Output(new Channel(0), new Channel(1), new Channel(2));
  }

  /** Ends the answer to a command. */
  public synchronized void exit(int status) throws IOException {
    out.writeByte(EXIT);
    out.writeInt(status);
    out.flush();
  }

  private synchronized void writePiece(int channel, byte[] bytes, int from, int length)
      throws IOException {
    out.writeByte(channel);
    out.writeInt(length);
    out.write(bytes, from, length);
    out.flush();
  }

  private void writePairs(Map<?, String> pairs) throws IOException {
    out.writeInt(pairs.size());
    for (Map.Entry<?, String> pair : pairs.entrySet()) {
      writeText(pair.getKey().toString());
      writeText(pair.getValue());
    }
  }

  private Map<String, String> readPairs() throws IOException {
    Map<String, String> pairs = new HashMap<>();
    for (int left = readLength(MAX_PARAMETERS); left > 0; left--) {
      pairs.put(readText(MAX_WORD_BYTES), readText(MAX_TEXT_BYTES));
    }
    return pairs;
  }

  private void writeText(String text) throws IOException {
    byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
    out.writeInt(bytes.length);
    out.write(bytes);
  }

  private String readText(int limit) throws IOException {
    return new String(readBytes(limit), StandardCharsets.UTF_8);
  }

  private byte[] readBytes(int limit) throws IOException {
    int length = readLength(limit);
    byte[] bytes = in.readNBytes(length);
    if (bytes.length < length) {
      throw new EOFException();
    }
    return bytes;
  }

  private int readLength(int limit) throws IOException {
    int length = in.readInt();
    if (length < 0 || length > limit) {
      throw new IOException("the other end does not speak " + GREETING);
    }
    return length;
  }

  @Override
  public void close() throws IOException {
    socket.close();
  }

  private final class Channel extends OutputStream {
    private final int number;

    Channel(int number) {
      this.number = number;
    }

    @Override
    public void write(int oneByte) throws IOException {
      write(new byte[] {(byte) oneByte}, 0, 1);
    }

    @Override
    public void write(byte[] bytes, int from, int length) throws IOException {
      writePiece(number, bytes, from, length);
    }
  }
}
