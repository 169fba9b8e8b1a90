package com.example.scaffold;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URLDecoder;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * Stands in for a slow, paged, rate-limited web API, with made-up rainfall. It needs only a JDK:
 * {@code java StandIn.java PORT}.
 *
 * <p>{@code GET /readings?station=oslo&from=2024-01-01&to=2024-01-31&page=1} gives a page, and may
 * name several stations. {@code GET /pages} tells how many were served since it was last asked.
 */
public final class StandIn {
  private static final int PAGE_SIZE = 100;
  private static final int MAX_STATIONS = 20;
  private static final LocalDate FIRST_DAY = LocalDate.of(2015, 1, 1);
  private static final LocalDate LAST_DAY = LocalDate.of(2024, 12, 31);
  private static final List<String> STATIONS =
      List.of("oslo bergen tromso alta bodo hamar larvik molde narvik roros skien voss".split(" "));

  private final HttpServer server;
  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final AtomicInteger pages = new AtomicInteger();
  private final int delayMillis;
  private final int requestsPerSecond;
  private long second;
  private int requestsThisSecond;

  StandIn(int port, int delayMillis, int requestsPerSecond) throws IOException {
    this.delayMillis = delayMillis;
    this.requestsPerSecond = requestsPerSecond;
    System.setProperty("sun.net.httpserver.nodelay", "true");
    server = HttpServer.create(new InetSocketAddress(InetAddress.getByName("127.0.0.1"), port), 0);
    server.createContext("/readings", this::readings);
    server.createContext("/pages", exchange -> reply(exchange, 200, pages.getAndSet(0) + "\n"));
    server.setExecutor(threads);
    server.start();
  }

  public static void main(String[] arguments) throws IOException {
    StandIn api = new StandIn(arguments.length > 0 ? Integer.parseInt(arguments[0]) : 8765, 25, 20);
    System.out.println(api.url());
  }

  String url() {
    return "http://127.0.0.1:" + server.getAddress().getPort();
  }

  void stop() {
    server.stop(0);
    threads.shutdownNow();
  }

  private void readings(HttpExchange exchange) throws IOException {
    if (!admit()) {
      exchange.getResponseHeaders().add("Retry-After", "1");
      reply(exchange, 429, "{\"error\": \"too many requests\"}");
      return;
    }
    try {
      Thread.sleep(delayMillis);
      String page = page(parameters(exchange.getRequestURI().getRawQuery()));
      pages.incrementAndGet();
      reply(exchange, 200, page);
    } catch (RuntimeException e) {
      reply(exchange, 400, "{\"error\": \"give from, to, page and up to 20 stations\"}");
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private synchronized boolean admit() {
    long now = System.currentTimeMillis() / 1000;
    requestsThisSecond = now == second ? requestsThisSecond + 1 : 1;
    second = now;
    return requestsThisSecond <= requestsPerSecond;
  }

  private static Map<String, List<String>> parameters(String query) {
    Map<String, List<String>> parameters = new HashMap<>();
    for (String pair : query.split("&")) {
      String[] parts = pair.split("=", 2);
      parameters
          .computeIfAbsent(parts[0], name -> new ArrayList<>())
          .add(URLDecoder.decode(parts[1], UTF_8));
    }
    return parameters;
  }

  private static String page(Map<String, List<String>> parameters) {
    List<String> stations = parameters.get("station");
    if (stations.size() > MAX_STATIONS) {
      throw new IllegalArgumentException("too many stations");
    }
    LocalDate from =
        Collections.max(List.of(FIRST_DAY, LocalDate.parse(parameters.get("from").get(0))));
    LocalDate to = Collections.min(List.of(LAST_DAY, LocalDate.parse(parameters.get("to").get(0))));
    List<String> items = new ArrayList<>();
    for (String station : STATIONS) {
      for (LocalDate day = from;
          stations.contains(station) && !day.isAfter(to);
          day = day.plusDays(1)) {
        double rain = Math.floorMod((station.hashCode() + day.toEpochDay()) * 7919, 293) / 10.0;
        items.add(
            "{\"station\": \"" + station + "\", \"day\": \"" + day + "\", \"rain\": " + rain + "}");
      }
    }
    int end = PAGE_SIZE * Integer.parseInt(parameters.get("page").get(0));
    List<String> page = items.subList(end - PAGE_SIZE, Math.min(end, items.size()));
    return "{\"items\": " + page + ", \"more\": " + (end < items.size()) + "}";
  }

  private static void reply(HttpExchange exchange, int status, String json) throws IOException {
    byte[] body = json.getBytes(UTF_8);
    exchange.getResponseHeaders().add("Content-Type", "application/json");
    exchange.sendResponseHeaders(status, body.length);
    exchange.getResponseBody().write(body);
    exchange.close();
  }
}
