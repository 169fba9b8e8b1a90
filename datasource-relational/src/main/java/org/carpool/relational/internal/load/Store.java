package org.carpool.relational.internal.load;

import java.io.IOException;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.Set;
import org.carpool.api.CarpoolException;

/** Where loaded tables are kept. */
public interface Store {
  /** Replaces the tables of these names: all of them, or none if this fails or is killed. */
  void replace(Connection connection, List<Upload> uploads) throws SQLException, IOException;

  /** That of a database which cannot mark a table as Carpool's own. */
  static Store none(String database) {
    return (connection, uploads) -> {
      throw CarpoolException.badArgument(
          "the key \"load\" does not work with "
              + database
              + ". Load the files in a source without \"url\"");
    };
  }

  /** Says which tables have a file now. */
  default void keepOnly(Set<String> names) {}

  /** Whether a failure of a class that the standard lacks will recur until the file changes. */
  default boolean isFaultOfTheFile(SQLException e) {
    return false;
  }

  /** Whether {@link #sweep} has something to do, and may do it. */
  default boolean needsSweeping() {
    return false;
  }

  /** Frees what no reader needs any more. */
  default void sweep(Connection connection) throws SQLException {}
}
