package org.carpool.sql.internal.wire;

import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletionException;
import org.carpool.api.sql.Messages;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** An error that a client is told of, with its SQLSTATE. */
public final class SqlError extends RuntimeException {
  private static final long serialVersionUID = 1L;
  private static final Logger LOG = LoggerFactory.getLogger(SqlError.class);

  private static final String CHANGED_RESULT = "cached plan must not change result type";

  private final String state;
  private final String text;
  private final boolean isFatal;

  public SqlError(String state, String text) {
    this(state, text, false);
  }

  private SqlError(String state, String text, boolean isFatal) {
    super(text, null, false, false);
    this.state = state;
    this.text = text;
    this.isFatal = isFatal;
  }

  public static SqlError unsupported(String text) {
    return new SqlError("0A000", text);
  }

  /** For a prepared statement whose columns have changed. */
  public static SqlError changedResult() {
    return unsupported(CHANGED_RESULT);
  }

  /**
   * For a message that breaks the protocol, after which nothing on its connection can be trusted.
   */
  public static SqlError damaged(String text) {
    return new SqlError("08P01", text, true);
  }

  /** What the client is told of anything that was thrown for it. */
  public static SqlError of(Throwable thrown) {
    if (thrown instanceof CompletionException && thrown.getCause() != null) {
      return of(thrown.getCause());
    } else if (thrown instanceof SqlError known) {
      return known;
    } else if (thrown instanceof CancellationException) {
      return new SqlError("57014", "canceling statement due to user request");
    }
    LOG.error("A SQL client's message failed", thrown);
    return new SqlError("XX000", "the agent failed. Its log says why", true);
  }

  /** The same error, but the last thing on its connection. */
  public SqlError fatal() {
    return new SqlError(state, text, true);
  }

  public boolean isFatal() {
    return isFatal;
  }

  public Messages toMessage() {
    if (text.equals(CHANGED_RESULT)) {
      // By this routine's name, pgjdbc knows to prepare the statement again.
      Messages error =
          new Messages()
              .add('E')
              .int8('S')
              .text("ERROR")
              .int8('C')
              .text(state)
              .int8('M')
              .text(text);
      return error.int8('R').text("RevalidateCachedQuery").int8(0);
    }
    return new Messages().report(isFatal ? "FATAL" : "ERROR", state, text);
  }
}
