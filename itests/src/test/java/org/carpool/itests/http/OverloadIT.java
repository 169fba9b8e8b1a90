package org.carpool.itests.http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.nio.file.Path;
import java.time.Duration;
import org.carpool.itests.harness.Home;
import org.carpool.itests.harness.Served;
import org.carpool.relational.fixture.PostgresCluster;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * The requests are heavy, so that a client on the same machine can send ten times as many as are
 * answered. {@code -Doverload.seconds} and {@code -Doverload.waiting} vary the run.
 */
class OverloadIT {
  private static final Duration TIME = Duration.ofSeconds(Long.getLong("overload.seconds", 4));
  private static final int WAITING = Integer.getInteger("overload.waiting", 300);
  private static final int CONNECTIONS = WAITING + 4000;

  @Test
  void atTenTimesItsLoadInASmallHeapTheAgentRefusesTheExcessAndStaysUp(@TempDir Path folder)
      throws Exception {
    assumeTrue(PostgresCluster.isAvailable(), PostgresCluster.MISSING);
    Thresholds data = new Thresholds(200_000);
    Home home = data.agent(folder).write("etc/carpool.agent.cfg", "http.max.waiting = " + WAITING);
    String heap = "-Xmx512m -XX:+ExitOnOutOfMemoryError";
    try (Served agent = new Served(home, command -> command.environment("JAVA_OPTS", heap))) {
      String token = home.read("data/query.token").strip();
      Load load = new Load(agent.address(), token, data.everywhere(40));
      load.clients(64, TIME.dividedBy(2));
      double capacity = load.clients(64, TIME.dividedBy(2)).perSecond();

      // An agent that is still cold may carry so little that ten times that would not fill its
      // queue.
      Load.Result flood = load.offer(Math.max(10 * capacity, 2 * WAITING), CONNECTIONS, TIME);
      System.out.printf("It carries %.0f a second. At ten times that: %s%n", capacity, flood);

      assertThat(flood.outcomes()).containsOnlyKeys("right", "503 overloaded");
      assertThat(load.clients(8, Duration.ofMillis(500)).outcomes()).containsOnlyKeys("right");
    }
  }
}
