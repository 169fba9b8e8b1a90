package org.carpool.relational.internal.catalog;

import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Asks a database about its tables. */
public interface Surveyor {
  /**
   * The tables that requests can name. It takes no lock on any of them.
   *
   * @param only if given, the others may be left out
   */
  List<Table> describe(Connection connection, @Nullable Table only) throws SQLException;

  Statistics gather(Connection connection, Table table) throws SQLException;

  /** Tells much more quickly than {@link #describe} whether a table may have changed. */
  Stamp stamp(Connection connection, Edition edition) throws SQLException;

  /** Whether others can change the tables, so that the catalogue has to be watched. */
  default boolean isShared() {
    return true;
  }

  /** Whether all that was planned for the earlier table is right for the one that replaces it. */
  default boolean canStandFor(Table later, Table earlier) {
    return later.sql().equals(earlier.sql()) && later.columns().equals(earlier.columns());
  }

  /**
   * What differs whenever a table's description does, and perhaps at other times.
   *
   * @param rivals says which of the edition's rivals exist; empty if none does
   */
  record Stamp(String shape, String rivals) {}
}
