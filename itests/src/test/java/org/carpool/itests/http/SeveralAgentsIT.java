package org.carpool.itests.http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.google.gson.JsonParser;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.carpool.itests.harness.Home;
import org.carpool.itests.harness.Served;
import org.carpool.itests.http.Thresholds.Ask;
import org.carpool.relational.fixture.PostgresCluster;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SeveralAgentsIT {
  private static final String TOKEN = "a-token-that-both-agents-take";
  private static final int WATCHES = 40;

  private Nginx nginx;
  private Served survivor;

  private static Served serve(Home home) {
    return new Served(home, command -> command.environment("CARPOOL_QUERY_TOKEN", TOKEN));
  }

  private HttpRequest.Builder viaNginx(String method, String route, Object body) {
    return HttpRequest.newBuilder(nginx.address.resolve(route))
        .header("Authorization", "Bearer " + TOKEN)
        .method(method, HttpRequest.BodyPublishers.ofString(body.toString()));
  }

  private long requestsOf(Served agent) {
    HttpRequest.Builder stats = viaNginx("GET", "/", "").uri(agent.address().resolve("/v1/stats"));
    String json = agent.send(stats).body();
    return JsonParser.parseString(json).getAsJsonObject().get("requests").getAsLong();
  }

  private List<HttpResponse<String>> eachWatch(String method, Object body) {
    return IntStream.range(0, WATCHES)
        .mapToObj(i -> survivor.send(viaNginx(method, "/v1/watches/w" + i, body)))
        .toList();
  }

  @Test
  void twoAgentsBehindNginxKeepGivingRightAnswersWhenOneIsKilled(@TempDir Path folder)
      throws Exception {
    assumeTrue(PostgresCluster.isAvailable(), PostgresCluster.MISSING);
    Programs.assume("nginx");
    Thresholds data = new Thresholds(20_000);
    List<Ask> asks = data.byAirport(500);
    try (Served first = serve(data.agent(folder.resolve("first")));
        Served victim = serve(data.agent(folder.resolve("second")));
        Nginx proxy = new Nginx(folder, first.address(), victim.address())) {
      survivor = first;
      nginx = proxy;
      for (int i = 0; i < 20; i++) {
        first.send(
            viaNginx("POST", "/v1/query", asks.get(i).body()).header("Carpool-Affinity", "x"));
      }
      assertThat(List.of(requestsOf(first), requestsOf(victim))).containsOnly(0L, 20L);
      eachWatch("PUT", asks.get(0).body());
      assertThat(eachWatch("GET", "")).allMatch(response -> response.statusCode() == 200);

      CompletableFuture<Void> killed =
          CompletableFuture.runAsync(
              () -> {
                Served.eventually(() -> assertThat(requestsOf(victim)).isGreaterThan(500));
                victim.close();
              });
      Load load = new Load(nginx.address, TOKEN, asks);
      do {
        assertThat(load.clients(32, Duration.ofSeconds(3)).outcomes()).containsOnlyKeys("right");
      } while (!killed.isDone());
      killed.join();

      List<HttpResponse<String>> watches = eachWatch("GET", "");
      assertThat(watches).extracting(HttpResponse::statusCode).containsOnly(200, 502);
      assertThat(watches)
          .filteredOn(response -> response.statusCode() == 502)
          .allMatch(response -> response.body().contains("\"code\":\"source_failed\""));
    }
  }
}
