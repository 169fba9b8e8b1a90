package org.carpool.itests.benchmark;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.carpool.api.Values;

/** Made-up flights between made-up airports, and six kinds of request about them. */
final class Flights {
  static final List<String> WORKLOADS =
      List.of("thresholds", "windows", "nearby", "lookups", "chains", "apart");

  private static final int AIRPORTS = 3000;
  private static final int SERVED_AIRPORTS = 220;
  private static final int ROUTES_PER_AIRPORT = 25;
  private static final int SECONDS_OF_FLIGHTS = 14 * 24 * 3600;
  private static final LocalDateTime START = LocalDateTime.of(2020, 1, 1, 0, 0);

  private final Random random = new Random(1);
  private final double[] longitudes = random.doubles(AIRPORTS, -125, -70).toArray();
  private final double[] latitudes = random.doubles(AIRPORTS, 25, 49).toArray();
  private final int flights;

  Flights(int flights) {
    this.flights = flights;
  }

  /** Writes the agent, and draws so many requests for each workload. */
  Dataset write(Path home, int requests) throws IOException {
    write(
        home.resolve("tables/flights.csv"),
        "id,departure,delay,distance,origin,destination",
        flights,
        this::flight);
    write(
        home.resolve("tables/routes.csv"),
        "origin,destination,count",
        SERVED_AIRPORTS * ROUTES_PER_AIRPORT,
        n -> "A" + n / ROUTES_PER_AIRPORT + ",A" + busy() + "," + (int) exponential(1300));
    write(
        home.resolve("maps/airports.csv"),
        "iata,city,longitude,latitude",
        AIRPORTS,
        n ->
            String.format(Locale.ROOT, "A%d,City %d,%.5f,%.5f", n, n, longitudes[n], latitudes[n]));
    Dataset.configure(
        home,
        "rel",
        "flights.id, flights.delay, flights.departure, flights.origin, routes.origin",
        "geo",
        "x = longitude\ny = latitude");
    Dataset dataset = Dataset.read(home);
    WORKLOADS.forEach(workload -> dataset.workloads().put(workload, draw(workload, requests)));
    return dataset;
  }

  private static void write(Path file, String header, int rows, IntFunction<String> row)
      throws IOException {
    Files.createDirectories(file.getParent());
    Stream<String> lines = Stream.concat(Stream.of(header), IntStream.range(0, rows).mapToObj(row));
    Files.write(file, (Iterable<String>) lines::iterator);
  }

  /** About 6% of the flights are an hour late. */
  private String flight(int n) {
    LocalDateTime departure = START.plusSeconds((long) n * SECONDS_OF_FLIGHTS / flights);
    int delay = random.nextInt(4) == 0 ? (int) exponential(42) : random.nextInt(-20, 10);
    return (n + 1)
        + ","
        + Values.text(departure)
        + ","
        + delay
        + ","
        + random.nextInt(100, 2600)
        + ",A"
        + busy()
        + ",A"
        + busy();
  }

  private double exponential(double mean) {
    return -mean * Math.log(1 - random.nextDouble());
  }

  /** A few airports have most of the traffic. */
  private int busy() {
    return (int) (SERVED_AIRPORTS * Math.pow(random.nextDouble(), 2));
  }

  List<String> draw(String workload, int count) {
    return Stream.generate(() -> request(workload)).limit(count).toList();
  }

  private String request(String workload) {
    int id = 1 + random.nextInt(flights);
    LocalDateTime from = START.plusDays(7).plusMinutes(random.nextInt(360));
    return switch (workload) {
      case "thresholds" ->
          "r(F.id, F.delay) :- " + late(60, 240) + " & F.origin = \"A" + busy() + "\"";
      case "windows" ->
          "r(F.id, F.departure) :- in(F, rel:rngselect(flights, departure, %s, %s))"
              .formatted(
                  Values.print(from), Values.print(from.plusMinutes(random.nextInt(10, 40))));
      case "nearby" ->
          "r(F.id, A.city) :- " + late(120, 300) + " & " + around() + " & F.origin = A.iata";
      case "lookups" ->
          "r(F.id, F.origin, F.delay) :- in(F, rel:select(flights, id, \"=\", " + id + "))";
      case "chains" ->
          "r(A.iata, R.destination) :- %s & in(R, rel:select(routes, origin, \"=\", A.iata)) & R.count >= %d"
              .formatted(around(), random.nextInt(500, 4000));
      default ->
          "r(F.id, F.delay) :- in(F, rel:rngselect(flights, id, %d, %d))"
              .formatted(id, id + random.nextInt(1, 6));
    };
  }

  private String late(int from, int to) {
    return "in(F, rel:select(flights, delay, \">=\", " + random.nextInt(from, to) + "))";
  }

  private String around() {
    int airport = busy();
    return String.format(
        Locale.ROOT,
        "in(A, geo:range(airports, %.1f, %.1f, %.1f))",
        longitudes[airport],
        latitudes[airport],
        Math.scalb(0.5, random.nextInt(3)));
  }
}
