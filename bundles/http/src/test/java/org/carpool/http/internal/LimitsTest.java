package org.carpool.http.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.net.Socket;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.carpool.api.agent.Answer;
import org.junit.jupiter.api.Test;

class LimitsTest extends Serving {
  private static final String HELD = "carpool_http_memory_bytes";

  private HttpResponse<String> chunked(int length) throws Exception {
    byte[] body = quoted("{'query':'current'}").concat(" ".repeat(length - 19)).getBytes(UTF_8);
    return send(
        request("POST", "/v1/query", "")
            .POST(HttpRequest.BodyPublishers.ofInputStream(() -> new ByteArrayInputStream(body))));
  }

  @Test
  void aBodyMayFillItsLimitButNotPassIt() throws Exception {
    start("http.max.body.bytes=5000");

    assertThat(chunked(5000).statusCode()).isEqualTo(200);
    assertError(chunked(5001), 413, "too_large", "http.max.body.bytes");
  }

  @Test
  void anAnnouncedExcessIsRefusedBeforeItIsSent() throws Exception {
    start();
    Socket socket = connect(head("POST /v1/query", 1L << 40));

    assertThat(socket.getInputStream().readNBytes(12)).asString().isEqualTo("HTTP/1.1 413");
  }

  @Test
  void aClientThatSendsEverythingBeforeItReadsStillGetsItsRefusal() throws Exception {
    start("http.max.body.bytes=5000");
    String body = " ".repeat(20_000_000);
    String chunked =
        head("POST /v1/query", 0).replace("Content-Length: 0", "Transfer-Encoding: chunked")
            + Integer.toHexString(body.length())
            + "\r\n"
            + body
            + "\r\n0\r\n\r\n";

    for (String text : List.of(post("/v1/query", body), chunked, post("/nowhere", body))) {
      assertThat(connect(text).getInputStream().readNBytes(12)).asString().matches(".* (413|404)");
    }
  }

  @Test
  void deepOrSwollenParametersAreRefused() throws Exception {
    start("http.max.memory.bytes=1000000");
    String start = "{'query':'echo','params':{'a':";

    assertError(query(start + "[".repeat(100_000)), 413, "too_large", "at most 32 deep");
    assertError(query(start + "[" + "{},".repeat(10_000) + "{}]}}"), 413, "too_large", "memory");
  }

  @Test
  void anAnswerTooLargeToHoldCostsOnlyItsRequest() throws Exception {
    start("http.max.memory.bytes=1000000");
    String batch = "{'requests':['kilobytes 2000','current']}";

    assertError(query("{'query':'kilobytes 2000'}"), 413, "too_large", "http.max.memory.bytes");
    assertThat(send(request("POST", "/v1/batch", batch)).body()).contains("too_large", "[[1]]");
  }

  @Test
  void manyMoreStalledClientsThanThreadsDelayNobody() throws Exception {
    start();
    int many = 100 + 4 * Runtime.getRuntime().availableProcessors();
    for (int i = 0; i < many; i++) {
      connect(head("POST /v1/query", 100) + "{'que");
      connect(post("/v1/query", "{'query':'hang'}"));
    }

    eventually(() -> assertThat(agent.hanging).hasSize(many));
    assertThat(query("{'query':'current'}").statusCode()).isEqualTo(200);
  }

  @Test
  void pastTheLimitOfWaitingRequestsTheExcessIsRefusedUntilOneIsAnswered() throws Exception {
    start("http.max.waiting=1");
    connect(head("POST /v1/query", 100));
    connect(post("/v1/query", "{'query':'hang'}"));
    CompletableFuture<Answer> first = agent.hanging.take();

    HttpResponse<String> refused = query("{'query':'current'}");
    assertError(refused, 503, "overloaded", "http.max.waiting");
    assertThat(refused.headers().firstValue("Retry-After")).contains("1");
    first.complete(FakeAgent.rows());
    eventually(() -> assertThat(query("{'query':'current'}").statusCode()).isEqualTo(200));
  }

  @Test
  void aSlowReaderLosesItsMemoryToOthers() throws Exception {
    start("http.max.memory.bytes=30000000");
    Socket slow = connect(post("/v1/query", "{'query':'kilobytes 25000'}"));
    assertThat(slow.getInputStream().read()).isEqualTo('H');

    assertThat(query("{'query':'current'}").statusCode()).isEqualTo(200);
    eventually(() -> assertThat(query("{'query':'kilobytes 20000'}").statusCode()).isEqualTo(200));
    eventually(() -> assertThat(metric("carpool_http_in_flight")).isEqualTo(1));
    eventually(() -> assertThat(metric(HELD)).isZero());
  }

  @Test
  void aClientThatLeavesInTheMiddleOfItsAnswerLeavesNothingBehind() throws Exception {
    start();
    try (Socket leaving = connect(post("/v1/query", "{'query':'kilobytes 25000'}"))) {
      assertThat(leaving.getInputStream().read()).isEqualTo('H');
    }

    eventually(() -> assertThat(metric(HELD)).isZero());
    eventually(() -> assertThat(metric("carpool_http_in_flight")).isEqualTo(1));
  }

  @Test
  void aSlowSenderLosesItsMemoryToOthers() throws Exception {
    start("http.max.memory.bytes=1200000");
    connect(head("POST /v1/query", 1_000_000) + " ".repeat(900_000));
    eventually(() -> assertThat(metric(HELD)).isGreaterThan(900_000));

    eventually(() -> assertThat(query("{'query':'kilobytes 900'}").statusCode()).isEqualTo(200));
    eventually(() -> assertThat(metric(HELD)).isZero());
  }

  @Test
  void aClientThatLeavesWithdrawsItsRequests() throws Exception {
    start();
    connect(post("/v1/query", "{'query':'hang'}")).close();
    connect(post("/v1/batch", "{'requests':['hang','current','hang']}")).close();

    eventually(() -> assertThat(agent.hanging).hasSize(3).allMatch(CompletableFuture::isCancelled));
    eventually(() -> assertThat(metric("carpool_http_in_flight")).isEqualTo(1));
  }

  @Test
  void aStalledBodyTimesOutButAClientThatWaitsForItsAnswerDoesNot() throws Exception {
    start("http.idle.timeout.ms=600");
    Socket waiting = connect(post("/v1/query", "{'query':'hang'}"));
    CompletableFuture<Answer> slow = agent.hanging.take();
    waiting.getOutputStream().write(quoted(post("/v1/query", "{'query':'echo'}")).getBytes(UTF_8));
    for (int round = 0; round < 2; round++) {
      Socket stalled = connect(head("POST /v1/query", 100) + "{");
      assertThat(stalled.getInputStream().readAllBytes()).asString().contains("408", "\"timeout\"");
    }
    slow.complete(FakeAgent.rows("late"));

    assertThat(waiting.getInputStream().readAllBytes()).asString().contains("late", "[[]]");
  }
}
