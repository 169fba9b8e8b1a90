package org.carpool.itests.agent;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.google.gson.JsonObject;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.carpool.itests.harness.Home;
import org.carpool.itests.harness.Served;
import org.carpool.itests.probe.Jars;
import org.carpool.relational.fixture.PostgresCluster;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** An agent serves a PostgreSQL that is written to and restarted, through a driver that changes. */
class PostgresIT {
  private static final int CLIENTS = 16;
  private static final String COUNT = "in(N, ag:count(db:all(notes)))";

  @TempDir static Path folder;
  private static PostgresCluster postgres;
  private static String url;
  private static Home home;
  private static Served agent;

  @BeforeAll
  static void serve() throws Exception {
    assumeTrue(PostgresCluster.isAvailable(), PostgresCluster.MISSING);
    postgres = PostgresCluster.create();
    url = postgres.newDatabase();
    postgres.execute(
        url,
        "create table notes (id int primary key, version int)",
        "insert into notes select n, 0 from generate_series(1, " + CLIENTS + ") n");
    String settings =
        postgres.settings(url).entrySet().stream()
            .map(Object::toString)
            .collect(Collectors.joining("\n"));
    home = new Home(folder).write("etc/carpool.relational-db.cfg", settings);
    agent = new Served(home);
  }

  @AfterAll
  static void stop() throws Exception {
    try (PostgresCluster cluster = postgres;
        Served served = agent) {
      assertThat(cluster == null || served.stop().status() == 0).as("a clean stop").isTrue();
    }
  }

  @Test
  void aClientThatWritesAndThenAsksSeesItsWriteAlsoWhileTheDriverIsReplaced() throws Exception {
    AtomicBoolean enough = new AtomicBoolean();
    AtomicInteger rounds = new AtomicInteger();
    ExecutorService threads = Executors.newCachedThreadPool();
    List<Future<?>> clients =
        IntStream.rangeClosed(1, CLIENTS)
            .<Future<?>>mapToObj(id -> threads.submit(() -> writeAndAsk(id, rounds, enough)))
            .toList();
    Callable<Boolean> failed = () -> clients.stream().anyMatch(Future::isDone);
    try {
      Served.eventually(() -> assertThat(rounds.get() > 1000 || failed.call()).isTrue());
      home.write("deploy/driver.jar", Jars.shipped("postgresql.jar", "99.0.0"));
      Served.eventually(
          () -> assertThat(home.read("data/log/carpool.0.log")).contains("jdbc 99.0.0"));
      int before = rounds.get();
      Served.eventually(() -> assertThat(rounds.get() > before + 1000 || failed.call()).isTrue());
    } finally {
      enough.set(true);
      threads.shutdown();
    }
    for (Future<?> client : clients) {
      client.get();
    }
    JsonObject traffic = agent.get("/v1/stats").getAsJsonObject("sources").getAsJsonObject("db");
    assertThat(traffic.get("calls_made").getAsLong())
        .as("the clients' calls were shared")
        .isLessThan(traffic.get("calls_asked").getAsLong());
  }

  /** All clients make the same call, so each is tempted to join a read that is under way. */
  private static Void writeAndAsk(int id, AtomicInteger rounds, AtomicBoolean enough)
      throws SQLException {
    try (Connection connection = postgres.connect(url);
        Statement statement = connection.createStatement()) {
      for (int version = 1; !enough.get(); version++) {
        statement.execute("update notes set version = " + version + " where id = " + id);
        assertThat(agent.rows("v(N.version) :- in(N, db:all(notes)) & N.id = " + id))
            .isEqualTo("[[" + version + "]]");
        rounds.incrementAndGet();
      }
    }
    return null;
  }

  @Test
  void aStoppedDatabaseGivesClearErrorsAndTheSourceRecoversWithIt() throws Exception {
    assertThat(agent.rows(COUNT)).isEqualTo("[[16]]");
    postgres.stop();
    try {
      assertThat(agent.rows(COUNT)).contains("source_failed", "cannot reach the database");
      assertThat(agent.rows("in(N, ag:addition(1, 2))")).isEqualTo("[[3]]");
      Served.eventually(
          () -> assertThat(agent.get("/v1/sources").toString()).contains("unhealthy"));
    } finally {
      postgres.start();
    }
    Served.eventually(
        () -> assertThat(agent.get("/v1/sources").toString()).doesNotContain("unhealthy"));
    assertThat(agent.rows(COUNT)).isEqualTo("[[16]]");
  }
}
