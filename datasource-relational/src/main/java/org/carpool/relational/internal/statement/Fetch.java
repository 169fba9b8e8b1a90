package org.carpool.relational.internal.statement;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.carpool.api.CarpoolException;
import org.carpool.api.ErrorCode;
import org.carpool.api.Row;
import org.carpool.api.source.Call;
import org.carpool.relational.internal.connection.Background;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Some calls on their way to being answered: where their rows go, and how to stop them. */
public final class Fetch {
  /** How long a database has to heed a cancel, before its connection is cut. */
  private static final long CANCEL_GRACE_MILLIS = 2000;

  /** A cancel that comes between two steps of a statement is lost, so it is repeated. */
  private static final long CANCEL_AGAIN_MILLIS = 250;

  private static final Logger LOG = LoggerFactory.getLogger(Fetch.class);

  private final List<Call> calls;
  private final Dialect dialect;
  private final Background background;
  private final AtomicInteger waiting;
  private List<Call> receivers;
  private boolean emitted;
  private boolean hasWideRows;
  private @Nullable Object proof;

  @GuardedBy("this")
  private @Nullable Statement running;

  @GuardedBy("this")
  private @Nullable Connection connection;

  @GuardedBy("this")
  private boolean cancelled;

  public Fetch(List<Call> calls, Dialect dialect, Background background) {
    this.calls = calls;
    this.receivers = calls;
    this.dialect = dialect;
    this.background = background;
    this.waiting = new AtomicInteger(calls.size());
    Runnable leave = this::leave;
    for (Call call : calls) {
      call.onCancel(leave);
    }
  }

  /** Takes back what has gone out, and says whether the calls can now be tried again. */
  public boolean startOver() {
    proof = null;
    emitted = emitted && !calls.stream().allMatch(Call::startOver);
    return !emitted;
  }

  /** Notes that the driver could not hold what it was asked for; false if that was known. */
  public boolean noteWideRows() {
    boolean isNew = !hasWideRows;
    hasWideRows = true;
    return isNew;
  }

  public boolean hasWideRows() {
    return hasWideRows;
  }

  public boolean isAbandoned() {
    return waiting.get() <= 0;
  }

  /** Says which of its calls the next statement is for, in the order in which that numbers them. */
  public Fetch to(List<Call> some) {
    receivers = some;
    return this;
  }

  public void emit(int call, Row row) {
    emitted = true;
    receivers.get(call).emit(row);
  }

  /** Notes what the statement has brought that differs after any change of its table. */
  public void prove(Object brought) {
    proof = brought;
  }

  public @Nullable Object proof() {
    return proof;
  }

  /**
   * Lets a statement that is about to run be cancelled, until {@link #finish}. Without one,
   * whatever runs on the connection is ended by cutting that.
   */
  public synchronized void start(Connection on, @Nullable Statement statement) {
    if (isAbandoned()) {
      throw new CarpoolException(ErrorCode.TIMEOUT, "nobody waits for the result any more");
    }
    connection = on;
    running = statement;
  }

  /** Has to be called before the connection goes back, so that no cancel hits its next user. */
  public synchronized void finish() {
    if (cancelled && dialect.cancelsLate()) {
      cut();
    }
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
      if (connection != null && running != null && !connection.isClosed()) {
        cancelled = true;
        background.after(CANCEL_AGAIN_MILLIS, this::cancel);
        dialect.cancel(connection, running);
      }
    } catch (SQLException e) {
      LOG.debug("A statement could not be cancelled: SQLSTATE {}", e.getSQLState());
    }
  }

  private synchronized void cut() {
    running = null;
    try {
      if (connection != null) {
        connection.unwrap(Connection.class).abort(Runnable::run);
      }
    } catch (SQLException e) {
      LOG.debug("A connection could not be cut: SQLSTATE {}", e.getSQLState());
    }
  }
}
