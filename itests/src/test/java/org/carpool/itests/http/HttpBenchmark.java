package org.carpool.itests.http;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.ToDoubleFunction;
import org.carpool.itests.harness.Home;
import org.carpool.itests.harness.Served;
import org.carpool.itests.http.Thresholds.Ask;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Measures throughput and latency by the number of clients, merged and under the strategy {@code
 * none}. The two agents take turns, so that they meet the same state of the machine.
 */
class HttpBenchmark {
  private static final Path OUTPUT = Path.of("target/http");
  private static final String CLIENTS =
      System.getProperty("clients", "1,2,4,8,16,32,64,128,256,512");
  private static final int ROUNDS = Integer.getInteger("rounds", 3);
  private static final Duration TURN = Duration.ofSeconds(Long.getLong("seconds", 2));
  private static final Duration WARM_UP = Duration.ofSeconds(Long.getLong("warm.seconds", 30));
  private static final String JAVA_OPTS = System.getProperty("agent.options", "-Xmx1g");

  /** All turns of one agent with one number of clients. */
  private record Point(String strategy, int clients, List<Load.Result> turns) {
    double[] sorted(ToDoubleFunction<Load.Result> figure) {
      return turns.stream().mapToDouble(figure).sorted().toArray();
    }

    double throughput() {
      return sorted(Load.Result::perSecond)[ROUNDS / 2];
    }

    double latency(double share) {
      return sorted(turn -> turn.answers().quantile(share))[ROUNDS / 2];
    }

    String csv() {
      double[] rates = sorted(Load.Result::perSecond);
      return String.format(
          Locale.ROOT,
          "%s,%d,%.0f,%.0f,%.0f,%.2f,%.2f",
          strategy,
          clients,
          throughput(),
          rates[0],
          rates[ROUNDS - 1],
          latency(0.5),
          latency(0.99));
    }
  }

  private static Served serve(Home home) {
    return new Served(home, command -> command.environment("JAVA_OPTS", JAVA_OPTS));
  }

  private static Load warmLoad(Served agent, Home home, List<Ask> asks) throws IOException {
    Load load = new Load(agent.address(), home.read("data/query.token").strip(), asks);
    for (int clients : new int[] {8, 256, 1, 64}) {
      load.clients(clients, WARM_UP.dividedBy(4));
    }
    return load;
  }

  @Test
  void measure(@TempDir Path folder) throws Exception {
    Thresholds data = new Thresholds(200_000);
    List<Ask> asks = data.byAirport(5000);
    Home sharing = data.agent(folder.resolve("merged"));
    Home alone = data.agent(folder.resolve("none")).write("etc/carpool.agent.cfg", "strategy=none");
    List<Point> points = new ArrayList<>();
    List<String> csv =
        new ArrayList<>(List.of("strategy,clients,per_second,least,most,p50_ms,p99_ms"));
    try (Served first = serve(sharing);
        Served second = serve(alone)) {
      Load merged = warmLoad(first, sharing, asks);
      Load none = warmLoad(second, alone, asks);
      for (int clients : Arrays.stream(CLIENTS.split(",")).map(Integer::valueOf).toList()) {
        Point with = new Point("merged", clients, new ArrayList<>());
        Point without = new Point("none", clients, new ArrayList<>());
        for (int round = 0; round < ROUNDS; round++) {
          with.turns().add(turn(merged, clients));
          without.turns().add(turn(none, clients));
        }
        points.addAll(List.of(with, without));
        csv.addAll(List.of(with.csv(), without.csv()));
        System.out.println(with.csv() + "\n" + without.csv());
      }
    }
    Files.write(Files.createDirectories(OUTPUT).resolve("http.csv"), csv);
  }

  private static Load.Result turn(Load load, int clients) throws IOException {
    Load.Result result = load.clients(clients, TURN);
    assertThat(result.outcomes()).containsOnlyKeys("right");
    return result;
  }
}
