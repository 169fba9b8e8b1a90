package org.carpool.http.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import org.awaitility.core.ThrowingRunnable;
import org.carpool.core.agent.front.Front;
import org.carpool.core.agent.front.Settings;
import org.carpool.core.agent.watch.Watches;
import org.eclipse.jetty.ee11.servlet.ServletContextHandler;
import org.eclipse.jetty.ee11.servlet.ServletHolder;
import org.eclipse.jetty.server.Server;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Runs the routes in a real Jetty, over a fake agent. In JSON here, {@code '} is a quote. */
@Timeout(60)
abstract class Serving {
  static final HttpClient CLIENT =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

  final FakeAgent agent = new FakeAgent();
  @TempDir Path home;
  Port port;

  private final Deque<AutoCloseable> opened = new ArrayDeque<>();

  /** Starts with settings such as {@code "watches.max=1"}. */
  void start(String... settings) throws Exception {
    Map<String, String> values = new HashMap<>(Map.of("http.port", "0"));
    for (String setting : settings) {
      values.put(setting.split("=")[0], setting.split("=")[1]);
    }
    Front front = agent.front(home, new Settings(values));
    port = new Port(front.settings(), home);
    Watches watches = new Watches(front);
    AgentServlet servlet = new AgentServlet(front, watches);
    ServletHolder holder = new ServletHolder(servlet);
    holder.setAsyncSupported(true);
    ServletContextHandler context = new ServletContextHandler();
    context.addServlet(holder, "/*");
    Server server = new Server();
    server.setHandler(context);
    server.addConnector(port.connect(server));
    server.start();
    opened.push(watches);
    opened.push(server::stop);
    opened.push(servlet);
  }

  @AfterEach
  void stop() throws Exception {
    while (!opened.isEmpty()) {
      opened.pop().close();
    }
  }

  HttpRequest.Builder request(String method, String path, String body) {
    return HttpRequest.newBuilder(port.address().resolve(path))
        .header("Authorization", "Bearer query")
        .method(method, HttpRequest.BodyPublishers.ofString(quoted(body)));
  }

  static HttpResponse<String> send(HttpRequest.Builder request) throws Exception {
    return CLIENT.send(request.build(), HttpResponse.BodyHandlers.ofString());
  }

  HttpResponse<String> get(String path) throws Exception {
    return send(request("GET", path, ""));
  }

  HttpResponse<String> query(String body) throws Exception {
    return send(request("POST", "/v1/query", body));
  }

  /** Opens a connection that takes little at a time, and sends the text. */
  Socket connect(String text) throws IOException {
    Socket socket = new Socket();
    opened.push(socket);
    socket.setReceiveBufferSize(4096);
    socket.setSoTimeout(30_000);
    socket.connect(new InetSocketAddress(port.address().getHost(), port.address().getPort()));
    socket.getOutputStream().write(quoted(text).getBytes(UTF_8));
    return socket;
  }

  static String head(String line, long length) {
    return "%s HTTP/1.1\r\nHost: a\r\nAuthorization: Bearer query\r\nContent-Length: %d\r\n\r\n"
        .formatted(line, length);
  }

  static String post(String path, String body) {
    return head("POST " + path, body.length()) + body;
  }

  double metric(String name) throws Exception {
    String line =
        get("/metrics")
            .body()
            .lines()
            .filter(l -> l.startsWith(name + " "))
            .findAny()
            .orElse("none 0");
    return Double.parseDouble(line.substring(line.lastIndexOf(' ')));
  }

  static String quoted(String json) {
    return json.replace('\'', '"');
  }

  static JsonObject json(HttpResponse<String> response) {
    return JsonParser.parseString(response.body()).getAsJsonObject();
  }

  static void assertError(HttpResponse<String> response, int status, String code, String message) {
    assertThat(response.statusCode()).as(response.body()).isEqualTo(status);
    JsonObject error = json(response).getAsJsonObject("error");
    assertThat(error.get("code").getAsString()).isEqualTo(code);
    assertThat(error.get("message").getAsString()).contains(message);
  }

  static void eventually(ThrowingRunnable assertion) {
    await()
        .pollInSameThread()
        .pollInterval(Duration.ofMillis(10))
        .atMost(Duration.ofSeconds(30))
        .untilAsserted(assertion);
  }
}
