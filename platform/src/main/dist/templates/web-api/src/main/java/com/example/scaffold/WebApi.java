package com.example.scaffold;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.net.ConnectException;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.time.LocalDate;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.carpool.api.Row;
import org.carpool.api.Schema;
import org.carpool.api.Type;

/** The client: it follows pages, and waits when the API says that it is asked too often. */
final class WebApi {
  static final int PAGE_SIZE = 100;
  static final int MAX_STATIONS = 20;
  static final Schema READING =
      Schema.builder()
          .add("station", Type.TEXT)
          .add("day", Type.DATE)
          .add("rain", Type.DECIMAL)
          .build();

  private static final int TOO_MANY_REQUESTS = 429;
  private static final int MAX_TRIES = 10;

  private final URI base;
  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final HttpClient client = HttpClient.newBuilder().executor(threads).build();

  WebApi(String url) {
    base = URI.create(url.endsWith("/") ? url : url + "/");
  }

  /** Hands over every reading, or throws. A part of them must never pass for the whole. */
  void readings(List<String> stations, Object from, Object to, Consumer<Row> rows)
      throws IOException, InterruptedException {
    StringBuilder query = new StringBuilder("readings?from=" + encode(from) + "&to=" + encode(to));
    stations.forEach(station -> query.append("&station=").append(encode(station)));
    boolean more = true;
    for (int page = 1; more; page++) {
      JsonObject body = get(query + "&page=" + page);
      for (JsonElement element : body.getAsJsonArray("items")) {
        JsonObject item = element.getAsJsonObject();
        rows.accept(
            Row.of(
                READING,
                item.get("station").getAsString(),
                LocalDate.parse(item.get("day").getAsString()),
                item.get("rain").getAsBigDecimal()));
      }
      more = body.get("more").getAsBoolean();
    }
  }

  private static String encode(Object value) {
    return URLEncoder.encode(value.toString(), UTF_8);
  }

  private JsonObject get(String path) throws IOException, InterruptedException {
    HttpRequest request =
        HttpRequest.newBuilder(base.resolve(path)).timeout(Duration.ofSeconds(10)).build();
    for (int tries = 1; ; tries++) {
      HttpResponse<String> response;
      try {
        response = client.send(request, HttpResponse.BodyHandlers.ofString());
      } catch (ConnectException e) {
        throw new IOException("nothing answers at " + base, e);
      }
      if (response.statusCode() == 200) {
        return JsonParser.parseString(response.body()).getAsJsonObject();
      } else if (response.statusCode() != TOO_MANY_REQUESTS || tries == MAX_TRIES) {
        throw new IOException(base + " answered with status " + response.statusCode());
      }
      TimeUnit.SECONDS.sleep(response.headers().firstValueAsLong("Retry-After").orElse(1));
    }
  }

  void close() {
    threads.shutdownNow();
  }
}
