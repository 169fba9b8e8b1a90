package org.carpool.relational.internal.unknown;

import org.carpool.api.source.SourceConfig;
import org.carpool.relational.internal.Product;
import org.carpool.relational.internal.connection.Drivers;
import org.carpool.relational.internal.connection.JdbcConnector;
import org.carpool.relational.internal.load.JdbcStore;

/** Any database, known by its JDBC metadata alone. It has to be listed last. */
public final class UnknownDatabase implements Product {
  @Override
  public boolean accepts(String url) {
    return true;
  }

  @Override
  public Parts open(String url, SourceConfig config, Drivers drivers) {
    UnknownDialect dialect = new UnknownDialect();
    return new Parts(
        new JdbcConnector(() -> url, config, drivers), dialect, new JdbcStore(dialect));
  }
}
