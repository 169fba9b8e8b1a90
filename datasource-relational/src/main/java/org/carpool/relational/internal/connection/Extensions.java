package org.carpool.relational.internal.connection;

import java.sql.Connection;
import java.sql.SQLException;
import java.sql.SQLFeatureNotSupportedException;
import java.sql.Statement;
import java.sql.Wrapper;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Calls a driver's own methods by name, since its classes come and go with its bundle. */
public final class Extensions {
  private Extensions() {}

  /** Calls a public method of a connection or a statement, whose parameters are all {@code int}. */
  public static @Nullable Object call(Wrapper pooled, String method, Integer... arguments)
      throws SQLException {
    Object real =
        pooled instanceof Connection
            ? pooled.unwrap(Connection.class)
            : pooled.unwrap(Statement.class);
    Class<?>[] types = new Class<?>[arguments.length];
    Arrays.fill(types, int.class);
    try {
      return real.getClass().getMethod(method, types).invoke(real, (Object[]) arguments);
    } catch (ReflectiveOperationException e) {
      throw e.getCause() instanceof SQLException cause
          ? cause
          : new SQLFeatureNotSupportedException("the driver lacks " + method + "()", e);
    }
  }
}
