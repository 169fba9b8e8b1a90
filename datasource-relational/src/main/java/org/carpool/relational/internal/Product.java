package org.carpool.relational.internal;

import java.io.IOException;
import java.sql.Driver;
import java.util.Optional;
import java.util.function.Function;
import org.carpool.api.source.Read;
import org.carpool.api.source.SourceConfig;
import org.carpool.relational.internal.connection.Connector;
import org.carpool.relational.internal.connection.Drivers;
import org.carpool.relational.internal.load.Store;
import org.carpool.relational.internal.read.Database;
import org.carpool.relational.internal.statement.Dialect;
import org.jspecify.annotations.Nullable;

/**
 * A kind of database. Each is listed in {@code META-INF/services}, and the first that accepts a
 * source's URL serves it.
 */
public interface Product {
  /**
   * How a source reaches its database, reads from it, and loads files into it.
   *
   * @param statements makes the call for clients' SQL; null if the database takes none
   */
  record Parts(
      Connector connector,
      Dialect dialect,
      Store store,
      @Nullable Function<Database, Read> statements) {
    public Parts(Connector connector, Dialect dialect, Store store) {
      this(connector, dialect, store, null);
    }
  }

  /** Whether it serves a URL; the empty one stands for a source that has none. */
  boolean accepts(String url);

  Parts open(String url, SourceConfig config, Drivers drivers) throws IOException;

  /** The driver for a URL, if it is part of this bundle. */
  default Optional<Driver> driver(String url) {
    return Optional.empty();
  }

  /** Frees what its sources had in common, once all of them are closed. */
  default void stop() {}
}
