package org.carpool.relational;

import java.io.IOException;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.Set;

/** Where loaded tables are kept. */
interface Store {
  /** Replaces the tables of these names: all of them, or none if this fails or is killed. */
  void replace(Connection connection, List<Upload> uploads) throws SQLException, IOException;

  /** Says which tables have a file now. */
  default void keepOnly(Set<String> names) {}

  /** Whether {@link #sweep} has something to do, and may do it. */
  default boolean needsSweeping() {
    return false;
  }

  /** Frees what no reader needs any more. */
  default void sweep(Connection connection) throws SQLException {}
}
