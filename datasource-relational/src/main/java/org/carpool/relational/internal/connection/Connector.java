package org.carpool.relational.internal.connection;

import java.sql.Connection;
import java.sql.SQLException;

/** Where a source's connections come from. */
public interface Connector {
  Connection connect() throws SQLException;

  /** A database's message without any password. */
  default String scrub(String message) {
    return message;
  }

  /** Whether the connections made so far should be given up, as when their driver has gone. */
  default boolean isOutdated() {
    return false;
  }

  default Trouble diagnose(SQLException e) {
    return Trouble.of(e);
  }

  /** Takes out of the present thread whatever the driver has left there. */
  default void leaveThread() {}

  /** Called once, after the last connection was closed. */
  default void close() {}
}
