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

/** {@code -Doverload.seconds=60} gives the long form. */
class OverloadIT {
  private static final Duration TIME = Duration.ofSeconds(Long.getLong("overload.seconds", 4));
  private static final int CONNECTIONS = 8000;

  @Test
  void atTenTimesItsLoadInASmallHeapTheAgentRefusesTheExcessAndStaysUp(@TempDir Path folder)
      throws Exception {
    assumeTrue(PostgresCluster.isAvailable(), PostgresCluster.MISSING);
    Thresholds data = new Thresholds(200_000);
    Home home = data.agent(folder);
    String heap = "-Xmx512m -XX:+ExitOnOutOfMemoryError";
    try (Served agent = new Served(home, command -> command.environment("JAVA_OPTS", heap))) {
      String token = home.read("data/query.token").strip();
      Load load = new Load(agent.address(), token, data.everywhere(40));
      load.clients(64, TIME.dividedBy(2));
      double capacity = load.clients(64, TIME.dividedBy(2)).perSecond();

      Load.Result flood = load.offer(10 * capacity, CONNECTIONS, TIME);
      System.out.printf("It carries %.0f a second. At ten times that: %s%n", capacity, flood);

      assertThat(flood.outcomes()).containsOnlyKeys("right", "503 overloaded");
      assertThat(load.clients(8, Duration.ofMillis(500)).outcomes()).containsOnlyKeys("right");
    }
  }
}
