package org.carpool.itests.http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.carpool.itests.harness.Served.eventually;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.google.gson.JsonObject;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.util.Iterator;
import org.carpool.itests.harness.Home;
import org.carpool.itests.harness.Served;
import org.carpool.relational.fixture.PostgresCluster;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(120)
class WatchesIT {
  private static void put(Served agent, String name, String query) {
    JsonObject body = new JsonObject();
    body.addProperty("query", query);
    body.addProperty("every_ms", 50);
    HttpResponse<String> response =
        agent.send(
            agent
                .request("/v1/watches/" + name)
                .PUT(HttpRequest.BodyPublishers.ofString(body.toString())));
    assertThat(response.body()).contains("\"rows\"");
  }

  private static Iterator<String> follow(Served agent, String name) throws Exception {
    HttpRequest request = agent.request("/v1/watches/" + name + "/events").build();
    return HttpClient.newHttpClient()
        .send(request, HttpResponse.BodyHandlers.ofLines())
        .body()
        .filter(line -> line.startsWith("data: "))
        .iterator();
  }

  @Test
  void aWatchSurvivesAHardKillAndTellsAFailureFromRemovedRows(@TempDir Path folder)
      throws Exception {
    assumeTrue(PostgresCluster.isAvailable(), PostgresCluster.MISSING);
    Thresholds data = new Thresholds(2000);
    Home home = data.agent(folder);
    try (Served killed = new Served(home)) {
      put(killed, "worst", "worst(F.id) :- in(F, rel:select(flights, delay, \">=\", 5000))");
    }
    data.cluster.execute(data.url, "UPDATE flights SET delay = 5000 WHERE id = 1");

    try (Served agent = new Served(home)) {
      Iterator<String> events = follow(agent, "worst");
      assertThat(events.next()).endsWith("\"rows\":[[1]]}");
      data.cluster.execute(data.url, "ALTER TABLE flights RENAME TO away");
      assertThat(events.next()).contains("\"error\"");
      data.cluster.execute(
          data.url,
          "UPDATE away SET delay = 5000 WHERE id = 2",
          "ALTER TABLE away RENAME TO flights");
      String event = events.next();
      while (event.contains("\"error\"")) {
        event = events.next();
      }
      assertThat(event).isEqualTo("data: {\"added\":[[2]],\"removed\":[]}");

      assertThat(agent.stop().status()).isIn(0, 143);
      events.forEachRemaining(last -> assertThat(last).doesNotContain("removed"));
    }
  }

  @Test
  void aWatchWithEffectsKeepsADeckCurrentAndTheConsoleRunsWatches(@TempDir Path folder) {
    Home home =
        new Home(folder)
            .write("etc/carpool.quadtree-geo.cfg", "load = shops.csv\nx = x\ny = y")
            .write("etc/carpool.excel-excel.cfg", "folder = .")
            .write("etc/carpool.ppt-ppt.cfg", "folder = .")
            .write("shops.csv", "name,x,y,sales\nNorth,1,1,10\n");
    String slides = "titles(S.title) :- in(S, ppt:slides(\"deck.pptx\"))";
    try (Served agent = new Served(home)) {
      put(
          agent,
          "deck",
          "deck(R.name) :- in(R, geo:range(shops, 0, 0, 9))"
              + " & in(C, excel:chart(\"charts.xlsx\", R, name)) & in(S, ppt:include(C, \"deck.pptx\"))");
      home.write("shops.csv", "name,x,y,sales\nNorth,1,1,10\nSouth,2,2,20\n");
      eventually(() -> assertThat(agent.rows(slides)).contains("North", "South"));
      assertThat(agent.rows("in(N, ag:count(ppt:slides(\"deck.pptx\")))")).isEqualTo("[[2]]");

      String request = "in(R, geo:range(shops, 0, 0, 9)) & R.name = \"South\"";
      assertThat(agent.console("watch south 1000 " + request).out()).contains("south: 1 row");
      assertThat(agent.console("unwatch deck").status()).isZero();
      assertThat(agent.console("watches").out()).contains(request).doesNotContain("deck");
    }
  }
}
