package org.carpool.itests.harness;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.function.UnaryOperator;
import org.awaitility.core.ThrowingRunnable;

/** A running {@code carpool serve}. Closing it kills it. */
public final class Served implements AutoCloseable {
  private static final String READY = "carpool ready at ";
  private static final String SQL = "carpool sql at ";
  private static final Duration PATIENCE = Duration.ofSeconds(60);

  private final HttpClient http =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
  private final Home home;
  private final Cli.Running running;
  private final URI address;

  /** Serves a folder on a free port, and waits until it is ready. */
  public Served(Home home) {
    this(home, command -> command);
  }

  /** As {@link #Served(Home)}, with changes to the command, such as its environment. */
  public Served(Home home, UnaryOperator<Cli> change) {
    this.home = home;
    running = change.apply(Cli.carpool("serve", home, "--port", 0)).start();
    try {
      eventually(
          () ->
              assertThat(running.soFar())
                  .matches(
                      so ->
                          (so.out().contains(READY) && so.out().endsWith("\n"))
                              || so.status() >= 0));
      assertThat(running.soFar().out())
          .as(running.soFar().err())
          .matches("(" + SQL + "\\S+\n)?" + READY + "\\S+\n");
    } catch (RuntimeException | AssertionError e) {
      running.close();
      throw e;
    }
    address = announced(READY);
  }

  private URI announced(String words) {
    return URI.create(running.soFar().out().split(words)[1].lines().findFirst().orElseThrow());
  }

  public int sqlPort() {
    return announced(SQL).getPort();
  }

  /** Repeats an assertion until it holds. */
  public static void eventually(ThrowingRunnable assertion) {
    await()
        .pollInSameThread()
        .pollInterval(Duration.ofMillis(25))
        .atMost(PATIENCE)
        .untilAsserted(assertion);
  }

  public URI address() {
    return address;
  }

  public Cli.Running running() {
    return running;
  }

  /** A request for a route, with the query token from the agent's file. */
  public HttpRequest.Builder request(String route) {
    return HttpRequest.newBuilder(address.resolve(route))
        .timeout(PATIENCE)
        .header("Authorization", "Bearer " + home.read("data/query.token").strip());
  }

  public HttpResponse<String> send(HttpRequest.Builder request) {
    try {
      return http.send(request.build(), HttpResponse.BodyHandlers.ofString());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } catch (InterruptedException e) {
      throw new IllegalStateException(e);
    }
  }

  /** The JSON that a route gives. */
  public JsonObject get(String route) {
    return JsonParser.parseString(send(request(route)).body()).getAsJsonObject();
  }

  /** The answer to one request, over HTTP. */
  public JsonObject query(String text) {
    JsonObject body = new JsonObject();
    body.addProperty("query", text);
    HttpRequest.Builder post =
        request("/v1/query")
            .header("Content-Type", "application/json")
            .POST(HttpRequest.BodyPublishers.ofString(body.toString()));
    return JsonParser.parseString(send(post).body()).getAsJsonObject();
  }

  /** The JSON of a request's rows, or else of its error. */
  public String rows(String text) {
    JsonObject answer = query(text);
    return answer.get(answer.has("rows") ? "rows" : "error").toString();
  }

  /** Runs one command of the console. */
  public Cli.Result console(String line) {
    return Cli.carpool("console", home, line).run();
  }

  /** Sends SIGTERM, and waits for the end. */
  public Cli.Result stop() {
    running.process().destroy();
    return running.await();
  }

  @Override
  public void close() {
    running.close();
  }
}
