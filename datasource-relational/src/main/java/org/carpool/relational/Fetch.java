package org.carpool.relational;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.carpool.api.CarpoolException;
import org.carpool.api.ErrorCode;
import org.carpool.api.Row;
import org.carpool.api.source.Call;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One attempt to answer some calls on one connection. */
final class Fetch {
  /** How long a database has to heed a cancel, before its connection is cut. */
  private static final long CANCEL_GRACE_MILLIS = 2000;

  private static final Logger LOG = LoggerFactory.getLogger(Fetch.class);

  private final List<Call> calls;
  private final Background background;
  private final AtomicInteger waiting;
  private boolean emitted;
  private @Nullable Statement running;
  private @Nullable Connection connection;

  Fetch(List<Call> calls, Background background) {
    this.calls = calls;
    this.background = background;
    this.waiting = new AtomicInteger(calls.size());
    Runnable leave = this::leave;
    for (Call call : calls) {
      call.onCancel(leave);
    }
  }

  /** Whether a row has gone out, after which the calls cannot be tried again. */
  boolean hasEmitted() {
    return emitted;
  }

  boolean isAbandoned() {
    return waiting.get() <= 0;
  }

  void emit(int call, Row row) {
    emitted = true;
    calls.get(call).emit(row);
  }

  /** Runs a statement so that it can be cancelled, until {@link #finish}. */
  ResultSet execute(Connection on, PreparedStatement statement) throws SQLException {
    synchronized (this) {
      if (isAbandoned()) {
        throw new CarpoolException(ErrorCode.TIMEOUT, "nobody waits for the result any more");
      }
      connection = on;
      running = statement;
    }
    return statement.executeQuery();
  }

  /** Has to be called before the connection goes back, so that no cancel hits its next user. */
  synchronized void finish() {
    running = null;
    connection = null;
  }

  private void leave() {
    if (waiting.decrementAndGet() == 0) {
      background.after(0, this::cancel);
      background.after(CANCEL_GRACE_MILLIS, this::cut);
    }
  }

  private synchronized void cancel() {
    try {
      if (running != null) {
        running.cancel();
      }
    } catch (SQLException e) {
      LOG.debug("A statement could not be cancelled: SQLSTATE {}", e.getSQLState());
    }
  }

  private synchronized void cut() {
    try {
      if (connection != null) {
        connection.abort(Runnable::run);
      }
    } catch (SQLException e) {
      LOG.debug("A connection could not be cut: SQLSTATE {}", e.getSQLState());
    }
  }
}
