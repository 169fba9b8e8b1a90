package org.carpool.relational.internal.catalog.value;

import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import org.jspecify.annotations.Nullable;

/** How a column's values cross JDBC. None lets a value pass through the JVM's zone or locale. */
public interface Codec {
  /**
   * The value in a column of the present row.
   *
   * @throws RuntimeException with a message for users, if it cannot be read without loss
   */
  @Nullable Object read(ResultSet rows, int index) throws SQLException;

  /** Sets a parameter to a canonical value. */
  void bind(PreparedStatement statement, int index, Object value) throws SQLException;
}
