package org.carpool.relational.internal.postgres;

import java.io.BufferedInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;
import org.carpool.api.sql.Messages;
import org.carpool.api.sql.Statement;

/**
 * Runs one client's statement in one round trip, on the socket of a connection that the driver has
 * opened and is not using. JDBC would not hand over the reply as the server sent it.
 */
final class Conversation {
  private static final String BEGIN = "BEGIN ISOLATION LEVEL READ COMMITTED READ ONLY";

  /** One message, so that a pooler sends both to the same backend. */
  private static final String END = "ROLLBACK; SELECT pg_catalog.pg_advisory_unlock_all()";

  /** The types of the messages that make a reply. */
  private static final String RELAYED = "tTnDCIN";

  private final Socket socket;
  private final Messages request = new Messages();

  /** How many statements go before the client's. */
  private int preambles;

  private int completed;

  /** Takes the preamble that gives a session the role's own settings. */
  Conversation(Socket socket, String preamble, Statement statement) {
    this.socket = socket;
    // Up to the Sync, an error skips all that follows. So nothing runs outside the transaction.
    addPreamble(BEGIN, List.of());
    request.add('H');
    if (!preamble.isEmpty()) {
      addPreamble(preamble, List.of());
    }
    if (!statement.settings().isEmpty()) {
      addSettings(statement);
    }
    parse(statement.text(), statement.parameters());
    if (statement.runs()) {
      bind(statement.parameters(), statement.binaryColumns());
      request.add('D').int8('P').text("").add('E').text("").int32(0);
    } else {
      request.add('D').int8('S').text("");
    }
    request.add('S').add('Q').text(END);
  }

  private void addSettings(Statement statement) {
    StringJoiner calls = new StringJoiner(", ", "SELECT ", "");
    List<Statement.Parameter> values = new ArrayList<>();
    statement
        .settings()
        .forEach(
            (name, value) -> {
              values.add(Statement.Parameter.of(name));
              values.add(Statement.Parameter.of(value));
              calls.add(
                  "pg_catalog.set_config($"
                      + (values.size() - 1)
                      + ", $"
                      + values.size()
                      + ", true)");
            });
    addPreamble(calls.toString(), values);
  }

  private void addPreamble(String sql, List<Statement.Parameter> parameters) {
    parse(sql, parameters);
    bind(parameters, List.of());
    request.add('E').text("").int32(0);
    preambles++;
  }

  private void parse(String sql, List<Statement.Parameter> parameters) {
    request.add('P').text("").text(sql).int16(parameters.size());
    parameters.forEach(parameter -> request.int32(parameter.type()));
  }

  private void bind(List<Statement.Parameter> parameters, List<Boolean> binaryColumns) {
    request.add('B').text("").text("").int16(parameters.size());
    parameters.forEach(parameter -> request.int16(parameter.binary() ? 1 : 0));
    request.int16(parameters.size());
    parameters.forEach(parameter -> request.value(parameter.bytes()));
    request.int16(binaryColumns.size());
    binaryColumns.forEach(binary -> request.int16(binary ? 1 : 0));
  }

  /**
   * Passes the reply on as it comes.
   *
   * @return whether the connection is as it was before; after an exception it is not
   */
  boolean hold(OutputStream reply) throws IOException {
    OutputStream out = socket.getOutputStream();
    out.write(request.toBytes());
    out.flush();
    DataInputStream in = new DataInputStream(new BufferedInputStream(socket.getInputStream()));
    byte[] buffer = new byte[4096];
    int readies = 0;
    boolean isClean = true;
    while (readies < 2) {
      in.readFully(buffer, 0, 5);
      char type = (char) buffer[0];
      int left = ByteBuffer.wrap(buffer).getInt(1) - 4;
      boolean relays =
          readies == 0 && (type == 'E' || (completed >= preambles && RELAYED.indexOf(type) >= 0));
      if (relays) {
        reply.write(buffer, 0, 5);
      }
      while (left > 0) {
        int length = Math.min(left, buffer.length);
        in.readFully(buffer, 0, length);
        if (relays) {
          reply.write(buffer, 0, length);
        }
        left -= length;
      }
      isClean &= readies == 0 || type != 'E';
      completed += type == 'C' ? 1 : 0;
      readies += type == 'Z' ? 1 : 0;
    }
    return isClean && in.available() == 0;
  }

  /** Whether the server has answered the BEGIN, and so may have started on the statement. */
  boolean hasBegun() {
    return completed > 0;
  }
}
