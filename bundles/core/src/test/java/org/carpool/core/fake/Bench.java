package org.carpool.core.fake;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.carpool.api.Values;
import org.carpool.api.agent.Answer;
import org.carpool.api.agent.Request;
import org.carpool.api.source.Source;
import org.carpool.core.catalog.Catalog;
import org.carpool.core.catalog.LiveSource;
import org.carpool.core.commonality.GroundCall;
import org.carpool.core.explain.Explain;
import org.carpool.core.explain.Explanation;
import org.carpool.core.merge.Strategy;
import org.carpool.core.schedule.Engine;
import org.carpool.core.schedule.Limits;
import org.carpool.core.syntax.Conjunct;
import org.carpool.core.syntax.Invariant;
import org.carpool.core.syntax.InvariantParser;
import org.carpool.core.syntax.RequestParser;
import org.carpool.core.syntax.Term;

/** An engine over some sources, with short ways to ask it. */
public final class Bench implements AutoCloseable {
  public final Engine engine;
  private final Map<String, LiveSource> sources = new LinkedHashMap<>();
  private final List<Invariant> ownInvariants = new ArrayList<>();
  private Catalog catalog = Catalog.of();

  public Bench() {
    this(Limits.defaults());
  }

  public Bench(Limits limits) {
    engine = new Engine(limits);
  }

  public Bench with(String name, Source source) {
    return with(new LiveSource(name, "test.bundle", source, 4, 0));
  }

  public Bench with(LiveSource source) {
    sources.put(source.name(), source);
    return publish();
  }

  public Bench withInvariants(String text) {
    ownInvariants.addAll(InvariantParser.parse(text, "test"));
    return publish();
  }

  private Bench publish() {
    List<Invariant> all = new ArrayList<>(ownInvariants);
    sources.values().forEach(source -> all.addAll(source.invariants()));
    catalog = new Catalog(sources.values(), Set.of(), Map.of(), all);
    engine.publish(catalog);
    return this;
  }

  public Catalog catalog() {
    return catalog;
  }

  /** The canonical form of a call written as {@code source:function(constants)}. */
  public GroundCall call(String text) {
    Term.Invocation call =
        ((Conjunct.In) RequestParser.parse("in(X, " + text + ")").body().get(0)).call();
    return catalog
        .callee(call)
        .bind(call.arguments().stream().map(term -> ((Term.Constant) term).value()).toArray());
  }

  public List<Answer> batch(Strategy strategy, List<String> requests) {
    return engine.submitAll(requests.stream().map(Request::of).toList(), strategy).stream()
        .map(Bench::await)
        .toList();
  }

  public List<Answer> batch(String... requests) {
    return batch(Strategy.DEFAULT, List.of(requests));
  }

  public Explanation explain(String... requests) {
    return Explain.of(
        engine.rehearse(Stream.of(requests).map(Request::of).toList(), Strategy.DEFAULT));
  }

  /** The {@link #shown} answer to one request. */
  public String ask(String request) {
    return shown(engine.answer(Request.of(request)));
  }

  /** The sorted rows, as in {@code 1 even | 2 odd}; or the code and the message. */
  public static String shown(Answer answer) {
    if (answer instanceof Answer.Failure failure) {
      return failure.code() + ": " + failure.message();
    }
    return ((Answer.Rows) answer)
        .rows().stream()
            .sorted((x, y) -> Arrays.compare(x.toArray(), y.toArray(), Values::compare))
            .map(
                row ->
                    row.stream()
                        .map(
                            value ->
                                Values.text(value instanceof Number ? Values.key(value) : value))
                        .collect(Collectors.joining(" ")))
            .collect(Collectors.joining(" | "));
  }

  public static List<String> shown(List<Answer> answers) {
    return answers.stream().map(Bench::shown).toList();
  }

  /** Fails a test that would otherwise hang. */
  public static Answer await(CompletableFuture<Answer> future) {
    try {
      return future.get(30, TimeUnit.SECONDS);
    } catch (InterruptedException | ExecutionException | TimeoutException e) {
      throw new AssertionError(e);
    }
  }

  @Override
  public void close() {
    engine.close(Duration.ZERO);
  }
}
