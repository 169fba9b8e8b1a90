package org.carpool.itests.http;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonParser;
import java.io.IOException;
import java.net.http.HttpRequest;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.LongStream;
import org.carpool.itests.harness.Home;
import org.carpool.itests.harness.Served;
import org.carpool.itests.http.Thresholds.Ask;

/** Measures threshold watches, each with a listener, while late flights are added. */
public final class WatchesBenchmark {
  private static final int WATCHES = Integer.getInteger("watches", 10_000);
  private static final int SECONDS = Integer.getInteger("seconds", 30);
  private static final long FIRST_NEW_ID = 1_000_000;
  private static final Pattern NEW_ROW = Pattern.compile("\\[(1\\d{6}),");

  private final Map<Long, Long> insertedAt = new HashMap<>();
  private final LongStream.Builder delays = LongStream.builder();
  private long heard;
  private long expected;

  private WatchesBenchmark() {}

  public static void main(String[] arguments) throws Exception {
    Path folder = Files.createTempDirectory("carpool-watches");
    try {
      new WatchesBenchmark().measure(folder);
    } finally {
      org.assertj.core.util.Files.delete(folder.toFile());
    }
  }

  private void measure(Path folder) throws Exception {
    Thresholds data = new Thresholds(200_000);
    List<Ask> asks = data.byAirport(WATCHES);
    Home home = data.agent(folder);
    String heap = "-Xmx1g -XX:+ExitOnOutOfMemoryError";
    try (Served agent = new Served(home, command -> command.environment("JAVA_OPTS", heap));
        Wires wires = new Wires(agent.address(), home.read("data/query.token").strip())) {
      for (int i = 0; i < WATCHES; i++) {
        HttpRequest.Builder put =
            agent
                .request("/v1/watches/w" + i)
                .PUT(HttpRequest.BodyPublishers.ofString(asks.get(i).body().toString()));
        String first = agent.send(put).body();
        assertThat(asks.get(i).isAnsweredBy(JsonParser.parseString(first).getAsJsonObject()))
            .isTrue();
        Wires.send(
            wires.connect(new Events()), wires.request("GET /v1/watches/w" + i + "/events", ""));
      }
      listen(wires, Duration.ofSeconds(5));

      long statements = data.cluster.statements(data.url);
      long runs = agent.get("/v1/stats").get("requests").getAsLong();
      Duration processor = processorTime(agent);
      long start = System.nanoTime();
      addFlights(data, asks, wires);
      listen(wires, Duration.ofSeconds(3));
      double seconds = (System.nanoTime() - start) / 1e9;
      runs = agent.get("/v1/stats").get("requests").getAsLong() - runs;
      statements = data.cluster.statements(data.url) - statements - insertedAt.size();

      System.out.printf(
          "%d watches and listeners: %.0f runs and %.1f statements a second, on %.2f cores%n"
              + "From a change to its event: %s%n",
          WATCHES,
          runs / seconds,
          statements / seconds,
          processorTime(agent).minus(processor).toMillis() / 1000.0 / seconds,
          new Times(delays.build()));
      assertThat(heard).as("rows that listeners were told of").isEqualTo(expected);
    }
  }

  private static Duration processorTime(Served agent) {
    return agent.running().process().info().totalCpuDuration().orElseThrow();
  }

  /** Adds about ten flights a second, each late enough for some watch. */
  private void addFlights(Thresholds data, List<Ask> asks, Wires wires) throws Exception {
    Random random = new Random(2);
    try (Connection connection = data.cluster.connect(data.url);
        PreparedStatement insert =
            connection.prepareStatement(
                "INSERT INTO flights (id, delay, origin) VALUES (?, ?, ?)")) {
      for (long id = FIRST_NEW_ID; id < FIRST_NEW_ID + 10L * SECONDS; id++) {
        Ask aim = asks.get(random.nextInt(asks.size()));
        expected +=
            asks.stream()
                .filter(ask -> ask.origin().equals(aim.origin()) && ask.least() <= aim.least())
                .count();
        insert.setLong(1, id);
        insert.setInt(2, aim.least());
        insert.setString(3, aim.origin());
        insertedAt.put(id, System.nanoTime());
        insert.execute();
        listen(wires, Duration.ofMillis(random.nextInt(200)));
      }
    }
  }

  private static void listen(Wires wires, Duration time) throws IOException {
    for (long end = System.nanoTime() + time.toNanos(); System.nanoTime() < end; ) {
      wires.poll();
    }
  }

  /** Times the arrival of each new flight on one stream. */
  private final class Events implements Wires.Receiver {
    private String unfinished = "";

    @Override
    public void received(byte[] bytes, int length) {
      String text = unfinished + Wires.text(bytes, length);
      int whole = text.lastIndexOf('\n') + 1;
      unfinished = text.substring(whole);
      for (Matcher row = NEW_ROW.matcher(text).region(0, whole); row.find(); heard++) {
        delays.add(System.nanoTime() - insertedAt.get(Long.parseLong(row.group(1))));
      }
    }
  }
}
