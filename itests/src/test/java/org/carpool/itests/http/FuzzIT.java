package org.carpool.itests.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.carpool.api.ErrorCode;
import org.carpool.itests.harness.Home;
import org.carpool.itests.harness.Served;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Damages good bodies at random. {@code -Dfuzz.seed} and {@code -Dfuzz.rounds} vary the run. */
class FuzzIT {
  private static final long SEED = Long.getLong("fuzz.seed", 1);
  private static final int ROUNDS = Integer.getInteger("fuzz.rounds", 3000);
  private static final Pattern TOKEN = Pattern.compile("'[^']*'|[\\w.-]+|\\S");
  private static final List<String> CODES =
      Arrays.stream(ErrorCode.values()).map(ErrorCode::toString).toList();

  private static final List<String> QUERIES =
      List.of(
          "'in(X, rel:select(t, $a, $op, $v))'",
          "'q(X.name, $v) :- in(X, rel:rngselect(t, n, $v, $w)) & X.day < $w'",
          "'in(X, ag:addition($v, $w))'",
          "'in(X, ag:sum($v, $a))'",
          "'in(X, rel:all($a)) & Y = $v & X.n != Y.a'");

  private static final List<String> VALUES =
      List.of(
          ("null true 0 -0 1 2.5 -1 1e400 1e-9999 1e99999999999 9223372036854775808 '' 'n' 't' '<='"
                  + " 'day' '2001-02-30' '2001-01-02' '\\u0000' '\\ud800' '😀' 'NaN' 'none' [] [1,'a']"
                  + " {} {'a':1} {'a':1,'A':2} [{'n':1},{'n':'x'}] [[null]] "
                  + "9".repeat(1000)
                  + " "
                  + "[".repeat(40)
                  + "]".repeat(40))
              .split(" "));

  private final Random random = new Random(SEED);

  private String any(List<String> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  private String usually(String value) {
    return random.nextInt(4) > 0 ? value : any(VALUES);
  }

  private String request(String more) {
    return "{'query':%s,'params':{'a':%s,'op':%s,'v':%s,'w':%s}%s}"
        .formatted(any(QUERIES), usually("'n'"), usually("'>'"), any(VALUES), usually("2"), more);
  }

  private String body(String route) {
    String query = request(",'timeout_ms':20000,'priority':1");
    return switch (route) {
      case "/v1/query" -> query;
      case "/v1/watches/w" -> request(",'every_ms':50");
      default ->
          random.nextInt(5) == 0
              ? "{'script':%s,'strategy':'df1'}".formatted(any(QUERIES))
              : "{'requests':[%s,%s,%s]}".formatted(query, request(""), any(QUERIES));
    };
  }

  private byte[] damaged(String body) {
    List<String> tokens =
        new ArrayList<>(TOKEN.matcher(body).results().map(MatchResult::group).toList());
    int place = random.nextInt(tokens.size());
    int kind = random.nextInt(10);
    switch (kind) {
      case 0 -> tokens.remove(place);
      case 1 -> tokens.add(place, any(tokens));
      case 2, 3 -> tokens.set(place, any(VALUES));
      default -> {}
    }
    byte[] bytes = String.join("", tokens).replace('\'', '"').getBytes(UTF_8);
    if (kind == 4) {
      bytes[random.nextInt(bytes.length)] = (byte) random.nextInt();
    }
    return kind == 5 ? Arrays.copyOf(bytes, random.nextInt(bytes.length)) : bytes;
  }

  @Test
  void damagedBodiesGetOnlyAnswersAndCodedErrors(@TempDir Path folder) {
    Home home =
        new Home(folder)
            .write("etc/carpool.relational-rel.cfg", "load = t.csv")
            .write("t.csv", "n,name,day\n1,a,2001-01-01\n2,b,2001-01-20\n3,,\n");
    Map<Integer, Integer> statuses = new TreeMap<>();
    try (Served agent = new Served(home)) {
      for (int round = 0; round < ROUNDS; round++) {
        String route = any(List.of("/v1/query", "/v1/batch", "/v1/explain", "/v1/watches/w"));
        byte[] body = damaged(body(route));
        String method = route.endsWith("/w") ? "PUT" : "POST";
        HttpResponse<String> response =
            agent.send(
                agent.request(route).method(method, HttpRequest.BodyPublishers.ofByteArray(body)));
        String story =
            "seed %d, %s %s gave %s"
                .formatted(SEED, route, new String(body, UTF_8), response.body());
        statuses.merge(response.statusCode(), 1, Integer::sum);
        assertThat(response.statusCode()).as("%s", story).isIn(200, 400, 413);
        assertCoded(response, story);
      }
      assertThat(agent.rows("in(X, ag:addition(1, 2))")).isEqualTo("[[3]]");
    }
    System.out.println("Statuses under fuzzing: " + statuses);
    assertThat(statuses).containsKeys(200, 400, 413);
  }

  private static void assertCoded(HttpResponse<String> response, String story) {
    JsonObject whole = JsonParser.parseString(response.body()).getAsJsonObject();
    assertThat(whole.has("error")).as("%s", story).isEqualTo(response.statusCode() != 200);
    for (JsonElement answer :
        whole.has("answers") ? whole.getAsJsonArray("answers") : List.of(whole)) {
      JsonObject error = answer.getAsJsonObject().getAsJsonObject("error");
      if (error != null) {
        assertThat(error.get("code").getAsString())
            .as("%s", story)
            .isIn(CODES)
            .isNotEqualTo("source_failed");
        assertThat(error.get("message").getAsString())
            .as("%s", story)
            .doesNotContain("Exception", "java.");
      }
    }
  }
}
