package org.carpool.http.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.carpool.http.internal.FakeAgent.failure;
import static org.carpool.http.internal.FakeAgent.rows;

import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.util.Iterator;
import java.util.concurrent.atomic.AtomicLong;
import org.carpool.api.ErrorCode;
import org.carpool.api.agent.Answer;
import org.junit.jupiter.api.Test;

class WatchesTest extends Serving {
  private HttpResponse<String> put(String name, String query) throws Exception {
    return send(request("PUT", "/v1/watches/" + name, "{'query':'" + query + "','every_ms':10}"));
  }

  private Iterator<String> follow(String name) throws Exception {
    return CLIENT
        .send(
            request("GET", "/v1/watches/" + name + "/events", "").build(),
            HttpResponse.BodyHandlers.ofLines())
        .body()
        .filter(line -> line.startsWith("data: "))
        .map(line -> line.substring(6).replace('"', '\''))
        .iterator();
  }

  private void answer(Answer answer) {
    agent.current = () -> answer;
  }

  private void awaitRuns(int count) {
    int goal = agent.runs.get() + count;
    eventually(() -> assertThat(agent.runs).hasValueGreaterThanOrEqualTo(goal));
  }

  @Test
  void aListenerGetsTheWholeAnswerThenChangesUntilTheEnd() throws Exception {
    start();
    assertThat(put("w", "current").body()).contains("[[1]]");
    Iterator<String> events = follow("w");
    assertThat(events.next()).isEqualTo("{'request':'w','columns':['X'],'rows':[[1]]}");

    awaitRuns(3);
    answer(rows(2L, 3L));
    assertThat(events.next()).isEqualTo("{'added':[[2],[3]],'removed':[[1]]}");
    assertThat(follow("w").next()).endsWith("'rows':[[2],[3]]}");
    assertThat(get("/v1/watches/w").body()).endsWith("[[2],[3]]}");

    assertThat(send(request("DELETE", "/v1/watches/w", "")).statusCode()).isEqualTo(200);
    assertThat(events).isExhausted();
    assertError(get("/v1/watches/w"), 404, "bad_argument", "no watch \"w\"");
  }

  @Test
  void aFailingSourceShowsOnceAsAnErrorAndNeverAsRowsRemoved() throws Exception {
    start();
    put("w", "current");
    Iterator<String> early = follow("w");
    early.next();

    answer(failure(ErrorCode.SOURCE_FAILED));
    assertThat(early.next()).contains("'code':'source_failed'");
    assertError(get("/v1/watches/w"), 502, "source_failed", "no");
    Iterator<String> late = follow("w");
    assertThat(late.next()).contains("source_failed");

    awaitRuns(3);
    answer(rows(1L));
    assertThat(early.next()).isEqualTo("{'added':[],'removed':[]}");
    assertThat(late.next()).endsWith("'rows':[[1]]}");
  }

  @Test
  void aFaultyRequestIsRefusedAndLeavesTheEarlierWatch() throws Exception {
    start();
    put("w", "current");

    assertError(put("w", "fail syntax"), 400, "syntax", "no");
    assertThat(get("/v1/watches/w").body()).contains("[[1]]");
    assertThat(put("down", "fail source_failed").statusCode()).isEqualTo(200);
  }

  @Test
  void replacingAWatchGivesItsListenersTheNewAnswerWhole() throws Exception {
    start();
    put("w", "current");
    Iterator<String> events = follow("w");
    events.next();

    put("w", "current");
    put("w", "echo");
    assertThat(events.next()).isEqualTo("{'request':'w','columns':[],'rows':[[]]}");
  }

  @Test
  void watchesComeBackAfterARestartAndDeletedOnesDoNot() throws Exception {
    start();
    send(request("PUT", "/v1/watches/caf%C3%A9%201", "{'query':'current','every_ms':86400000}"));
    put("gone", "current");
    send(request("DELETE", "/v1/watches/gone", ""));
    stop();

    answer(rows(2L));
    start();
    assertThat(get("/v1/watches/caf%C3%A9%201").body()).contains("café 1", "[[2]]");
    assertThat(json(get("/v1/watches")).getAsJsonArray("watches")).hasSize(1);
  }

  @Test
  void aWatchThatCannotBeStoredIsNotAcknowledged() throws Exception {
    Files.writeString(home.resolve("data"), "not a folder");
    start();

    assertError(put("w", "current"), 503, "overloaded", "cannot write data/watches.jsonl");
    assertThat(get("/v1/watches/w").statusCode()).isEqualTo(404);
  }

  @Test
  void watchesDueTogetherShareOnePlanUntilOneOfThemChanges() throws Exception {
    start();
    put("a", "current");
    put("b", "echo");
    awaitRuns(2);
    int plans = agent.plans.get();

    awaitRuns(10);
    assertThat(agent.plans).hasValue(plans);
    put("b", "effect");
    awaitRuns(2);
    assertThat(agent.plans).hasValue(plans + 1);
  }

  @Test
  void aSlowWatchSitsOutWhileTheOthersGoOn() throws Exception {
    start();
    put("slow", "current");
    put("quick", "echo");
    agent.current = () -> null;
    eventually(() -> assertThat(agent.hanging).isNotEmpty());

    awaitRuns(10);
    assertThat(agent.hanging).hasSize(1);
  }

  @Test
  void aListenerThatFallsBehindIsDroppedAndOthersMissNothing() throws Exception {
    start();
    put("w", "current");
    connect(head("GET /v1/watches/w/events", 0));
    Iterator<String> healthy = follow("w");
    healthy.next();
    eventually(() -> assertThat(metric("carpool_watch_listeners")).isEqualTo(2));

    AtomicLong version = new AtomicLong();
    agent.current = () -> rows(version.incrementAndGet() + "x".repeat(50_000));
    for (int i = 1; i % 20 != 0 || metric("carpool_watch_listeners") == 2; i++) {
      assertThat(healthy.next()).startsWith("{'added':[['" + i + "x");
    }
    assertThat(healthy.next()).contains("added");
  }

  @Test
  void limitsOnWatchesNameThemselves() throws Exception {
    start("watches.max=1");
    put("w", "current");
    String hasty = "{'query':'current','every_ms':1}";

    assertError(put("more", "current"), 413, "too_large", "watches.max");
    assertError(put("w".repeat(129), "current"), 400, "bad_argument", "1 to 128");
    assertError(send(request("PUT", "/v1/watches/w", hasty)), 400, "bad_argument", "every_ms");
  }
}
