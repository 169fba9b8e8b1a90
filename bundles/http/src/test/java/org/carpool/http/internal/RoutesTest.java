package org.carpool.http.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.Locale;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RoutesTest extends Serving {
  @Test
  void parametersArriveAndReturnWithoutLoss() throws Exception {
    start();
    String values =
        "9007199254740993,123456789012345678901234567890,0.10,null,{'k':[1,1]},'é😀\\n'";
    String[] each = values.split(",(?!1])");
    String body =
        "{'query':'echo','timeout_ms':250,'priority':-3,'params':{'a':%s,'b':%s,'c':%s,'d':%s,'e':%s,'f':%s}}"
            .formatted((Object[]) each);

    assertThat(query(body).body()).endsWith(quoted("'rows':[[" + values + "]]}"));
    assertThat(agent.last.timeout()).contains(Duration.ofMillis(250));
    assertThat(agent.last.priority()).isEqualTo(-3);
  }

  @Test
  void longTextSurvivesBeingCutIntoChunks() throws Exception {
    start();
    String text = "😀\\n".repeat(50_000);

    assertThat(query("{'query':'echo','params':{'a':'" + text + "'}}").body()).contains(text);
  }

  @Test
  void eachErrorCodeHasItsStatus() throws Exception {
    start();
    String statuses =
        "syntax 400,unknown_field 400,unauthorized 403,too_large 413,source_failed 502,"
            + "overloaded 503,timeout 504";
    for (String pair : statuses.split(",")) {
      String code = pair.split(" ")[0];
      int status = Integer.parseInt(pair.split(" ")[1]);
      assertError(query("{'query':'fail " + code + "'}"), status, code, "no");
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          query | ``                                         | syntax       | ends before its JSON does
          query | {query: 'echo'}                            | syntax       | line 1, column 3
          query | {'query':'echo'} {}                        | syntax       | is not JSON
          query | []                                         | bad_argument | the body must be an object
          query | {'query':null}                             | bad_argument | the body lacks the key
          query | {'qeury':'echo'}                           | bad_argument | Did you mean "query"?
          query | {'query':'a','query':'b'}                  | bad_argument | $.query is there twice
          query | {'query':'echo','timeout_ms':0.5}          | bad_argument | $.timeout_ms must be a whole
          query | {'query':'echo','priority':1e99}           | bad_argument | $.priority must be a whole
          query | {'query':'echo','params':{'a':1e99999999}} | bad_argument | $.params.a: the exponent
          batch | {'requests':['echo',{}]}                   | bad_argument | $.requests[1] lacks the key
          batch | {}                                         | bad_argument | either "requests" or
          """)
  void aBadBodyIsRefusedWithItsPlace(String route, String body, String code, String message)
      throws Exception {
    start();
    assertError(send(request("POST", "/v1/" + route, body)), 400, code, message);
  }

  @Test
  void aBodyIsUtf8WithOrWithoutItsMark() throws Exception {
    start();
    String body = quoted("{'query':'echo é'}");
    HttpRequest.Builder latin =
        request("POST", "/v1/query", "")
            .POST(HttpRequest.BodyPublishers.ofString(body, ISO_8859_1));

    assertThat(query((char) 0xFEFF + body).statusCode()).isEqualTo(200);
    assertError(send(latin), 400, "syntax", "not UTF-8");
  }

  @Test
  void aBatchKeepsItsOrderAndEachRequestsOwnError() throws Exception {
    start();
    String body = "{'requests':['current',{'query':'fail unsafe'}]}";

    assertThat(send(request("POST", "/v1/batch", body)).body())
        .isEqualTo(
            quoted(
                "{'answers':[{'request':'1','columns':['X'],'rows':[[1]]},"
                    + "{'request':'1','error':{'code':'unsafe','message':'no'}}]}"));
    assertThat(send(request("POST", "/v1/batch", "{'requests':[]}")).body())
        .isEqualTo(quoted("{'answers':[]}"));
  }

  @Test
  void everyDocumentedRouteExistsAndAllButHealthWantAToken() throws Exception {
    start();
    JsonObject paths = json(get("/openapi.json")).getAsJsonObject("paths");
    assertThat(get("/v1/nothing-like-a-route").body()).contains(paths.keySet());
    for (String path : paths.keySet()) {
      for (String key : paths.getAsJsonObject(path).keySet()) {
        if (!key.equals("parameters")) {
          HttpRequest.Builder request =
              request(key.toUpperCase(Locale.ROOT), path.replace("{name}", "w"), "");
          assertThat(send(request).body()).doesNotContain("no route", path + " takes");
          assertThat(send(request.setHeader("Authorization", "Bearer wrong")).statusCode())
              .as(path)
              .isEqualTo(path.equals("/health") ? 200 : 401);
        }
      }
    }
  }

  @Test
  void thePageNeedsNoTokenAndMayLoadNothingFromElsewhere() throws Exception {
    start();
    HttpResponse<String> page = send(HttpRequest.newBuilder(port.address()));

    assertThat(page.body()).contains("<title>Carpool</title>");
    assertThat(page.headers().firstValue("Content-Security-Policy").orElseThrow())
        .startsWith("default-src 'self';");
  }

  @Test
  void wrongPathsMethodsAndHeadersGetCodedErrors() throws Exception {
    start();

    assertError(get("/v1/stat"), 404, "bad_argument", "Did you mean \"/v1/stats\"?");
    assertError(get("/v1/query"), 405, "bad_argument", "takes POST");
    assertError(get("/" + "a".repeat(9000)), 414, "too_large", "too long");
    assertError(get("/v1/watches/a%2Fb"), 400, "syntax", "bad HTTP request");
    assertThat(new String(connect("nonsense\r\n\r\n").getInputStream().readAllBytes(), UTF_8))
        .contains(quoted("{'error':{'code':'syntax'"));
  }

  @Test
  void aFaultInTheAgentShowsNoDetail() throws Exception {
    start();
    HttpResponse<String> response = send(request("POST", "/v1/explain", "{'requests':[]}"));

    assertError(response, 500, "source_failed", "log");
    assertThat(response.body()).doesNotContain("secret");
  }

  @Test
  void forbiddenEffectsAreLeftToTheAdminToken() throws Exception {
    start("query.effects=false");
    HttpRequest.Builder effect = request("POST", "/v1/query", "{'query':'effect'}");

    assertError(send(effect), 403, "unauthorized", "no");
    assertError(
        send(request("PUT", "/v1/watches/w", "{'query':'effect'}")), 403, "unauthorized", "");
    assertThat(send(effect.setHeader("Authorization", "bearer admin")).statusCode()).isEqualTo(200);
  }

  @Test
  void aRepeatedRequestReadsButNeverRunsEffects() throws Exception {
    start();
    HttpRequest.Builder read = request("POST", "/v1/query", "{'query':'current'}");
    HttpRequest.Builder effect = request("POST", "/v1/query", "{'query':'effect'}");

    assertThat(send(read.header("Carpool-Repeated", "yes")).statusCode()).isEqualTo(200);
    assertError(send(effect.header("Carpool-Repeated", "yes")), 502, "source_failed", "may have");
  }

  @Test
  void healthFollowsReadiness() throws Exception {
    start();
    agent.ready = false;

    assertThat(get("/health").statusCode()).isEqualTo(503);
  }

  @Test
  void metricsCountResponsesAndCalls() throws Exception {
    start();
    query("{'query':'fail timeout'}");

    assertThat(metric("carpool_calls_made_total{source=\"rel\"}")).isEqualTo(2);
    assertThat(metric("carpool_plan_seconds_total")).isEqualTo(1.5);
    eventually(
        () ->
            assertThat(metric("carpool_http_responses_total{route=\"/v1/query\",status=\"504\"}"))
                .isEqualTo(1));
  }
}
