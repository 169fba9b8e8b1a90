package org.carpool.relational;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.carpool.api.CarpoolException;
import org.carpool.api.source.CodeCall;
import org.carpool.api.source.Source;
import org.carpool.api.source.SourceConfig;
import org.jspecify.annotations.Nullable;

/** An open relational source. */
final class RelationalSource implements Source {
  private static final int WATCH_FILES_MILLIS = 500;
  private static final int HEALTH_SECONDS = 2;

  private final Database database;
  private final @Nullable Loader loader;
  private final List<CodeCall> calls;

  private RelationalSource(Database database, @Nullable Loader loader) {
    this.loader = loader;
    this.database = database;
    this.calls =
        Arrays.stream(Shape.values())
            .<CodeCall>map(shape -> new TableRead(shape, database, loader))
            .toList();
  }

  static Source open(SourceConfig config, Drivers drivers) throws Exception {
    String url = config.get("url").orElse(null);
    if (url == null && (config.get("user").isPresent() || config.get("password").isPresent())) {
      throw CarpoolException.badArgument("the keys \"user\" and \"password\" need the key \"url\"");
    }
    // A bad value has to fail before anything is held.
    config.maxConcurrentCalls();
    if (url == null || url.startsWith(DerbyEngine.URL)) {
      DerbyEngine.start(config.dataFolder().resolve("../../log").normalize());
    }
    if (url == null) {
      DerbyDatabase derby = DerbyDatabase.hold(config.dataFolder().resolve("derby"));
      EmbeddedDerby embedded = new EmbeddedDerby(derby);
      return start(config, new Database(config, derby, embedded), embedded);
    }
    Dialect dialect =
        url.startsWith(JdbcConnector.POSTGRES)
            ? new PostgresDialect()
            : url.startsWith(DerbyEngine.URL) ? new DerbyDialect() : new StandardDialect();
    Connector connector = new JdbcConnector(url, config, drivers);
    return start(config, new Database(config, connector, dialect), new JdbcStore(dialect));
  }

  private static Source start(SourceConfig config, Database database, Store store)
      throws Exception {
    boolean started = false;
    try {
      Indexes indexes = new Indexes(config.list("index"));
      Path files = config.path("load").orElse(null);
      Loader loader = files == null ? null : new Loader(files, config, indexes, database, store);
      if (loader == null) {
        database.catalogue().refresh();
        indexes.checkTables(database.catalogue().all().stream().map(Table::name).toList());
      } else {

        loader.loadAll();
        database.background().every(WATCH_FILES_MILLIS, loader::watch);
      }
      reportMissingIndexes(config, indexes, database.catalogue());
      database.watch();
      started = true;
      return new RelationalSource(database, loader);
    } catch (SQLException e) {
      throw database.explain(e);
    } finally {
      DerbyEngine.forgetThread();
      if (!started) {
        database.close();
      }
    }
  }

  /** Building an index locks and slows a table, which is for its owner to decide. */
  private static void reportMissingIndexes(
      SourceConfig config, Indexes indexes, Catalogue catalogue) {
    for (Table table : catalogue.all()) {
      if (!table.remark().startsWith(Upload.MARK)) {
        for (int position : indexes.positions(table.name(), table.schema())) {
          catalogue.prepare(table);
          Statistics statistics = table.statistics();
          Column column = table.columns().get(position);
          if (statistics != null && !statistics.isIndexed(column)) {
            config.progress(
                "%s.%s has no index, and Carpool adds none to a table that it did not load"
                    .formatted(table.name(), column.name()));
          }
        }
      }
    }
  }

  @Override
  public List<CodeCall> calls() {
    return calls;
  }

  @Override
  public String invariants() {
    try (InputStream in =
        requireNonNull(RelationalSource.class.getResourceAsStream("relational.inv"))) {
      return new String(in.readAllBytes(), StandardCharsets.UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public Optional<String> warning() {
    return loader == null ? Optional.empty() : loader.warning();
  }

  @Override
  public void checkHealth() {
    database.use(
        connection -> {
          if (!connection.isValid(HEALTH_SECONDS)) {
            throw new SQLException("it does not answer", "08006");
          }
          return true;
        });
  }

  @Override
  public void close() throws InterruptedException {
    database.close();
  }
}
