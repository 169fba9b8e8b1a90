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
import org.carpool.itests.experiment.Plot;
import org.carpool.itests.harness.Home;
import org.carpool.itests.harness.Served;
import org.carpool.itests.http.Thresholds.Ask;

/**
 * Measures throughput and latency by the number of clients, merged and under the strategy {@code
 * none}. The two agents take turns, so that they meet the same state of the machine.
 */
public final class HttpBenchmark {
  private static final String CLIENTS =
      System.getProperty("clients", "1,2,4,8,16,32,64,128,256,512");
  private static final int ROUNDS = Integer.getInteger("rounds", 3);
  private static final Duration TURN = Duration.ofSeconds(Long.getLong("seconds", 2));
  private static final Duration WARM_UP = Duration.ofSeconds(Long.getLong("warm.seconds", 40));
  private static final String JAVA_OPTS = System.getProperty("agent.options", "-Xmx1g");

  private HttpBenchmark() {}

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

    String line() {
      double[] rates = sorted(Load.Result::perSecond);
      return String.format(
          Locale.ROOT,
          "%-8s %8d %8.0f (%5.0f to %5.0f) %8.2f %8.2f",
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

  /** Prints a table, and writes plots to the folder in the argument, or else to target/http. */
  public static void main(String[] arguments) throws Exception {
    Path folder = Files.createTempDirectory("carpool-http");
    try {
      plot(measure(folder), Path.of(arguments.length > 0 ? arguments[0] : "target/http"));
    } finally {
      org.assertj.core.util.Files.delete(folder.toFile());
    }
  }

  private static void plot(List<Point> points, Path output) throws IOException {
    Plot rates = new Plot("Thresholds over HTTP", "clients", "answers a second").logX(2);
    Plot times = new Plot("Thresholds over HTTP", "clients", "latency, ms").logX(2).logY();
    for (Point point : points) {
      rates.add(point.strategy(), point.clients(), point.throughput());
      times.add(point.strategy() + ", p50", point.clients(), point.latency(0.5));
      times.add(point.strategy() + ", p99", point.clients(), point.latency(0.99));
    }
    rates.write(output, "http-throughput");
    times.write(output, "http-latency");
  }

  private static List<Point> measure(Path folder) throws Exception {
    Thresholds data = new Thresholds(200_000);
    List<Ask> asks = data.byAirport(5000);
    Home sharing = data.agent(folder.resolve("merged"));
    Home alone = data.agent(folder.resolve("none")).write("etc/carpool.agent.cfg", "strategy=none");
    List<Point> points = new ArrayList<>();
    System.out.println("strategy  clients  a second (least to most)   p50 ms   p99 ms");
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
        System.out.println(with.line() + "\n" + without.line());
      }
    }
    return points;
  }

  private static Load.Result turn(Load load, int clients) throws IOException {
    Load.Result result = load.clients(clients, TURN);
    assertThat(result.outcomes()).containsOnlyKeys("right");
    return result;
  }
}
