package org.carpool.relational.internal;

import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import org.carpool.api.Values;
import org.carpool.api.agent.Answer;
import org.carpool.api.agent.Request;
import org.carpool.api.source.Source;
import org.carpool.api.source.SourceConfig;
import org.carpool.core.catalog.Catalog;
import org.carpool.core.catalog.LiveSource;
import org.carpool.core.schedule.Engine;
import org.carpool.core.schedule.Limits;

/** An engine over one relational source, which requests call db. */
public final class Asker implements AutoCloseable {
  public final Source source;
  public final Engine engine = new Engine(Limits.defaults());

  public Asker(Path home, Map<String, String> settings) throws Exception {
    source = new RelationalKind().open(new SourceConfig("db", home, settings, line -> {}));
    engine.publish(Catalog.of(new LiveSource("db", "relational", source, 4, 0)));
  }

  /** The {@link #shown} answer to one request. */
  public String ask(String request) {
    return shown(engine.answer(Request.of(request)));
  }

  /** The same for each request of a merged batch. */
  public List<String> batch(List<String> requests) {
    return engine.submitAll(requests.stream().map(Request::of).toList()).stream()
        .map(CompletableFuture::join)
        .map(Asker::shown)
        .toList();
  }

  /** The sorted rows, as in {@code 1 a | 2 b}; or the code and the message. */
  public static String shown(Answer answer) {
    if (answer instanceof Answer.Failure failure) {
      return failure.code() + ": " + failure.message();
    }
    return ((Answer.Rows) answer)
        .rows().stream()
            .map(row -> row.stream().map(Values::text).collect(Collectors.joining(" ")))
            .sorted()
            .collect(Collectors.joining(" | "));
  }

  /** The source's counts so far. */
  public org.carpool.core.dispatch.Statistics.Traffic traffic() {
    return engine.statistics().sources().get("db");
  }

  @Override
  public void close() throws Exception {
    engine.close(Duration.ZERO);
    source.close();
  }
}
