package org.carpool.relational.internal.postgres;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;
import org.carpool.api.CarpoolException;
import org.carpool.api.ErrorCode;
import org.carpool.api.Row;
import org.carpool.api.Schema;
import org.carpool.api.source.Arguments;
import org.carpool.api.source.Call;
import org.carpool.api.source.Read;
import org.carpool.api.source.Signature;
import org.carpool.api.sql.Messages;
import org.carpool.api.sql.Statement;
import org.carpool.relational.internal.connection.Extensions;
import org.carpool.relational.internal.read.Database;
import org.carpool.relational.internal.statement.Fetch;

/** The code call that sends a client's statement as it is. */
final class StatementRead implements Read {
  private static final int PART_BYTES = 1 << 16;

  private final Database database;
  private final PostgresLogin login;

  /**
   * Emits what is written as the parts of a reply, so that the engine can hold it to its limits.
   */
  private static final class Parts extends ByteArrayOutputStream {
    private final Call call;
    private long number;

    Parts(Call call) {
      this.call = call;
    }

    @Override
    public synchronized void write(byte[] bytes, int from, int length) {
      super.write(bytes, from, length);
      if (size() >= PART_BYTES) {
        flush();
      }
    }

    @Override
    public void flush() {
      call.emit(Row.of(Statement.REPLY, number++, toString(ISO_8859_1)));
      reset();
    }
  }

  StatementRead(Database database, PostgresLogin login) {
    this.database = database;
    this.login = login;
  }

  @Override
  public Signature signature() {
    return Statement.SIGNATURE;
  }

  @Override
  public Optional<Schema> schema(Arguments arguments) {
    return Optional.of(Statement.REPLY);
  }

  @Override
  public void read(Call call) {
    Statement statement = Statement.of(call.arguments());
    Messages refusal = Refusals.of(statement.text());
    if (refusal != null) {
      call.emit(Row.of(Statement.REPLY, 0L, new String(refusal.toBytes(), ISO_8859_1)));
      return;
    }
    Fetch fetch = new Fetch(List.of(call), database.dialect(), database.background());
    database.useForClient(
        connection -> {
          send(connection, fetch, statement, call);
          return true;
        },
        () -> !fetch.isAbandoned() && call.startOver());
  }

  private void send(Connection connection, Fetch fetch, Statement statement, Call call)
      throws SQLException {
    Conversation conversation =
        new Conversation(login.socketOf(connection), login.session().forViews(), statement);
    Parts parts = new Parts(call);
    boolean isClean = false;
    // The driver's statement only stands for what can be cancelled.
    try (java.sql.Statement running = connection.createStatement()) {
      fetch.start(connection, running);
      isClean = conversation.hold(parts);
      parts.flush();
    } catch (IOException e) {
      if (conversation.hasBegun()) {
        // The statement may be why, and must not do it again.
        throw new CarpoolException(
            ErrorCode.SOURCE_FAILED, "the database closed the connection while the statement ran");
      }
      throw new SQLException("it closed the connection", "08006", e);
    } catch (CarpoolException e) {
      // A backend notices a closed socket only when it next writes.
      Extensions.call(connection, "cancelQuery");
      throw e;
    } finally {
      fetch.finish();
      if (!isClean) {
        connection.unwrap(Connection.class).abort(Runnable::run);
      }
    }
  }
}
