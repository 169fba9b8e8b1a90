package org.carpool.itests.benchmark;

import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.carpool.api.Values;
import org.carpool.api.agent.Answer;
import org.carpool.api.agent.Request;
import org.carpool.core.schedule.Engine;
import org.carpool.core.syntax.LiftConstants;

/** Sends a workload to the engine from its texts, which become requests within the time. */
final class CarpoolClient implements Contender {
  /** What stands for the name and for each constant in a lifted text. */
  private static final Pattern MARK = Pattern.compile("[\\x00-\\x02]");

  private static final Pattern TIMESTAMP = Pattern.compile("\\d{4}-\\d\\d-\\d\\dT[\\d:]{8}");

  private final Engine engine;
  private final List<String> written;
  private final String[] texts;

  /** Null for literals. */
  private final List<Map<String, Object>> parameters;

  private int turn;

  private CarpoolClient(Engine engine, List<String> written, List<Map<String, Object>> parameters) {
    this.engine = engine;
    this.written = written;
    this.texts = written.toArray(new String[0]);
    this.parameters = parameters;
  }

  /**
   * Each turn moves the literals on to the next request, and gives every request a new name. So no
   * text comes twice, while the batch asks the database for just what the baselines do.
   */
  static CarpoolClient withLiterals(Engine engine, List<String> texts) {
    return new CarpoolClient(engine, texts, null);
  }

  /** Every constant in which requests of one shape differ becomes a parameter. */
  static CarpoolClient withParameters(Engine engine, List<String> texts) {
    Map<String, List<Object>> first = new HashMap<>();
    Map<String, BitSet> varying = new HashMap<>();
    for (String text : texts) {
      LiftConstants.Lifted lifted = LiftConstants.from(text);
      List<Object> usual = first.computeIfAbsent(lifted.shape(), shape -> lifted.constants());
      BitSet places = varying.computeIfAbsent(lifted.shape(), shape -> new BitSet());
      IntStream.range(0, usual.size())
          .filter(i -> !usual.get(i).equals(lifted.constants().get(i)))
          .forEach(places::set);
    }
    Map<String, String> templates = new HashMap<>();
    List<String> shared = new ArrayList<>();
    List<Map<String, Object>> parameters = new ArrayList<>();
    for (String text : texts) {
      LiftConstants.Lifted lifted = LiftConstants.from(text);
      BitSet places = varying.get(lifted.shape());
      shared.add(templates.computeIfAbsent(lifted.shape(), shape -> template(lifted, places)));
      Map<String, Object> values = new HashMap<>();
      places.stream()
          .forEach(i -> values.put(("p" + i).intern(), typed(lifted.constants().get(i))));
      parameters.add(Map.copyOf(values));
    }
    return new CarpoolClient(engine, shared, parameters);
  }

  private static String template(LiftConstants.Lifted lifted, BitSet varying) {
    AtomicInteger next = new AtomicInteger(lifted.name() == null ? 0 : -1);
    return MARK.matcher(lifted.shape())
        .replaceAll(
            mark -> {
              int i = next.getAndIncrement();
              return Matcher.quoteReplacement(
                  i < 0
                      ? "r"
                      : varying.get(i) ? "$p" + i : Values.print(lifted.constants().get(i)));
            });
  }

  /** A program passes a timestamp as one, as the baselines do. */
  private static Object typed(Object constant) {
    return constant instanceof String text && TIMESTAMP.matcher(text).matches()
        ? LocalDateTime.parse(text)
        : constant;
  }

  @Override
  public void prepare() {
    if (parameters == null) {
      turn++;
      for (int i = 0; i < texts.length; i++) {
        String text = written.get(original(i));
        texts[i] = text.contains(":-") ? "t" + turn + text : text;
      }
    }
  }

  private int original(int place) {
    return (place + turn) % texts.length;
  }

  Request request(int place) {
    Request request = Request.of(texts[place]);
    return parameters == null ? request : request.withParameters(parameters.get(place));
  }

  List<Request> requests() {
    List<Request> requests = new ArrayList<>(texts.length);
    for (int place = 0; place < texts.length; place++) {
      requests.add(request(place));
    }
    return requests;
  }

  @Override
  public List<List<List<Object>>> run() {
    List<List<List<Object>>> answers =
        new ArrayList<>(
            engine.submitAll(requests()).stream().map(reply -> rows(reply.join())).toList());
    Collections.rotate(answers, turn);
    return answers;
  }

  @Override
  public long finish() {
    long cells = 0;
    for (CompletableFuture<Answer> reply : engine.submitAll(requests())) {
      cells += read(reply.join());
    }
    return cells;
  }

  /** A loop of its own, so that the compiler sees one kind of list in it, as in any real client. */
  static int read(Answer answer) {
    int cells = 0;
    for (List<Object> row : rows(answer)) {
      for (int column = 0; column < row.size(); column++) {
        cells += row.get(column) == null ? 0 : 1;
      }
    }
    return cells;
  }

  private static List<List<Object>> rows(Answer answer) {
    if (answer instanceof Answer.Rows rows) {
      return rows.rows();
    }
    throw new IllegalStateException(answer.toString());
  }
}
