package org.carpool.itests.benchmark;

import com.zaxxer.hikari.HikariConfig;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.carpool.api.CarpoolException;
import org.carpool.api.Row;
import org.carpool.api.Schema;
import org.carpool.api.source.Arguments;
import org.carpool.api.source.Call;
import org.carpool.api.source.Hints;
import org.carpool.api.source.Read;
import org.carpool.api.source.Source;
import org.carpool.api.source.SourceConfig;
import org.carpool.core.catalog.Catalog;
import org.carpool.core.catalog.LiveSource;
import org.carpool.core.invariant.ComputeDerivedInvariants;
import org.carpool.core.schedule.Engine;
import org.carpool.core.schedule.Limits;
import org.carpool.core.syntax.Invariant;
import org.carpool.core.syntax.InvariantParser;
import org.carpool.quadtree.internal.QuadtreeKind;
import org.carpool.relational.fixture.PostgresCluster;
import org.carpool.relational.internal.RelationalKind;

/** A dataset in one database, with Carpool's engine on it. All contenders read the same tables. */
final class Site implements AutoCloseable {
  /** The connections of each contender, which is Carpool's default. */
  static final int CONNECTIONS = 4;

  /**
   * Until a server process has freed a large block, glibc gives memory back after each bitmap scan.
   */
  private static final String SET_UP = "SET jit = off; SELECT length(repeat('x', 8000000))";

  final Dataset dataset;
  final Engine engine = new Engine(Limits.unattended());

  private final Source relational;
  private final Source spatial;
  private final Read range;
  private final PostgresCluster cluster;
  private final String database;
  private final String url;
  private final Map<String, String> derbyNames = new HashMap<>();

  /**
   * Loads the dataset.
   *
   * @param work where Derby and the sources keep their files
   */
  Site(Dataset dataset, Backend backend, Path work) throws Exception {
    this.dataset = dataset;
    String name = dataset.relational().source();
    Map<String, String> settings = new HashMap<>(dataset.relational().values());
    SourceConfig embedded = new SourceConfig(name, work, settings, note -> {});
    if (backend == Backend.DERBY) {
      cluster = null;
      database = null;
      url = "jdbc:derby:" + embedded.dataFolder().resolve("derby");
      relational = new RelationalKind().open(embedded);
      nameDerbyTables();
    } else {
      cluster = PostgresCluster.shared();
      database = cluster.newDatabase();
      url =
          database
              + (backend == Backend.DISTANT
                  ? "?socketFactory=" + DistantSockets.class.getName()
                  : "");
      settings.putAll(cluster.settings(url));
      new RelationalKind().open(new SourceConfig(name, work, settings, note -> {})).close();
      cluster.execute(database, "VACUUM ANALYZE", "CHECKPOINT");
      relational =
          new RelationalKind()
              .open(new SourceConfig(name, work, cluster.settings(url), note -> {}));
    }
    String map = dataset.spatial().source();
    spatial =
        new QuadtreeKind()
            .open(new SourceConfig(map, work, dataset.spatial().values(), note -> {}));
    range = function(spatial, "range");
    Map<String, List<Invariant>> stated = new HashMap<>();
    List<LiveSource> live = new ArrayList<>();
    Map.of(name, relational, map, spatial)
        .forEach(
            (own, source) -> {
              stated.put(own, InvariantParser.parse(source.invariants(), own));
              live.add(new LiveSource(own, own, source, CONNECTIONS, 0));
            });
    List<Invariant> invariants = new ComputeDerivedInvariants().apply(stated, List.of()).all();
    engine.publish(new Catalog(live, Set.of(), Map.of(), invariants));
  }

  private static Read function(Source source, String name) {
    return (Read)
        source.calls().stream()
            .filter(call -> call.signature().name().equals(name))
            .findAny()
            .orElseThrow();
  }

  /** Carpool's Derby tables have generated names. Calcite reads them through views. */
  private void nameDerbyTables() throws SQLException {
    try (Connection connection = connect();
        Statement statement = connection.createStatement()) {
      try (ResultSet rows = statement.executeQuery("SELECT name, physical FROM loads")) {
        while (rows.next()) {
          derbyNames.put(rows.getString(1), rows.getString(2));
        }
      }
      // Derby compiles these on first use, and fails if several threads are first at once.
      connection.setTransactionIsolation(Connection.TRANSACTION_READ_COMMITTED);
      connection.getMetaData().getTables(null, "APP", null, null).close();
      connection.getMetaData().getColumns(null, "APP", null, null).close();
      for (String table : derbyNames.keySet()) {
        statement.execute(
            "CREATE VIEW \"%s\" (\"%s\") AS SELECT * FROM %s"
                .formatted(table, String.join("\", \"", schema(table).names()), table(table)));
      }
    }
  }

  boolean isDerby() {
    return cluster == null;
  }

  Connection connect() throws SQLException {
    if (!isDerby()) {
      Connection connection = cluster.connect(url);
      try (Statement statement = connection.createStatement()) {
        statement.execute(SET_UP);
      }
      return connection;
    }
    Connection connection = DriverManager.getConnection(url);
    connection.setTransactionIsolation(Connection.TRANSACTION_READ_UNCOMMITTED);
    return connection;
  }

  /** Sets up a pool whose connections are like those of {@link #connect}, with one more setting. */
  void configure(HikariConfig pool, String setting) {
    pool.setJdbcUrl(url);
    pool.setMaximumPoolSize(2 * CONNECTIONS);
    if (isDerby()) {
      pool.setTransactionIsolation("TRANSACTION_READ_UNCOMMITTED");
    } else {
      pool.setConnectionInitSql(SET_UP + "; " + setting);
      pool.setUsername(PostgresCluster.USER);
      pool.setPassword(PostgresCluster.PASSWORD);
    }
  }

  /** How many statements PostgreSQL has run. */
  long statements() throws SQLException {
    return cluster.statements(database);
  }

  Schema schema(String table) {
    return function(relational, "all").schema(Arguments.of(table)).orElseThrow();
  }

  String table(String name) {
    return isDerby() ? derbyNames.get(name) : '"' + name + '"';
  }

  String column(String table, String name) {
    return isDerby() ? "C" + schema(table).position(name) : '"' + name + '"';
  }

  /** Tells Derby to use a column's index. Left alone, it scans the table for a range. */
  String indexHint(String table, String column) {
    List<String> indexed =
        List.of(dataset.relational().values().getOrDefault("index", "").split("\\s*,\\s*"));
    return isDerby() && indexed.contains(table + "." + column)
        ? " --DERBY-PROPERTIES index=" + table(table) + "_" + column(table, column) + "\n"
        : "";
  }

  Arguments circle(Object... arguments) {
    return range.canonical(Arguments.of(arguments));
  }

  Schema schema(Arguments circle) {
    return range.schema(circle).orElseThrow();
  }

  /** The points in a circle, straight from the quadtree, which every contender but Calcite uses. */
  List<Row> points(Arguments circle) {
    List<Row> points = new ArrayList<>();
    try {
      range.read(new Points(circle, Hints.none(), points));
    } catch (Exception e) {
      throw new IllegalStateException(e);
    }
    return points;
  }

  private record Points(Arguments arguments, Hints hints, List<Row> rows) implements Call {
    @Override
    public void emit(Object row) {
      rows.add((Row) row);
    }

    @Override
    public void fail(CarpoolException cause) {
      throw cause;
    }

    @Override
    public void onCancel(Runnable action) {}
  }

  @Override
  public void close() throws Exception {
    engine.close(Duration.ZERO);
    relational.close();
    spatial.close();
  }
}
