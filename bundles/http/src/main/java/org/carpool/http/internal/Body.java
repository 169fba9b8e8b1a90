package org.carpool.http.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.Strictness;
import com.google.gson.stream.JsonReader;
import com.google.gson.stream.JsonToken;
import java.io.EOFException;
import java.io.IOException;
import java.io.StringReader;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.LongConsumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.carpool.api.CarpoolException;
import org.carpool.api.ErrorCode;
import org.carpool.api.Names;
import org.carpool.api.agent.Request;
import org.carpool.core.agent.front.JsonParameters;
import org.carpool.core.agent.watch.WatchDefinition;
import org.jspecify.annotations.Nullable;

/** The checked keys of a JSON body. A key whose value is null counts as left out. */
final class Body {
  static final List<String> QUERY = List.of("query", "params", "timeout_ms", "priority");
  static final List<String> BATCH = List.of("requests", "script", "strategy");
  static final List<String> WATCH = List.of("query", "params", "every_ms");

  private static final Pattern PLACE = Pattern.compile(" at line (\\d+) column (\\d+)");
  private static final long MAX_TIMEOUT_MS = Duration.ofDays(366).toMillis();

  /** Roughly what a request of a batch takes beside its text. */
  private static final int REQUEST_BYTES = 256;

  private final JsonReader in;
  private final LongConsumer memory;
  private @Nullable String query;
  private Map<String, @Nullable Object> parameters = Map.of();
  private long timeoutMs;
  private int priority;
  private long everyMs = WatchDefinition.DEFAULT_EVERY_MS;
  private @Nullable List<Request> requests;
  private @Nullable String script;
  private @Nullable String strategy;

  private Body(JsonReader in, LongConsumer memory) {
    this.in = in;
    this.memory = memory;
  }

  /**
   * Reads a body that may have the given keys.
   *
   * @param memory hears the bytes of heap that reading is about to take, and may throw
   */
  static Body read(ByteBuffer bytes, List<String> keys, LongConsumer memory) {
    memory.accept(2L * bytes.remaining());
    try {
      JsonReader in = new JsonReader(new StringReader(decode(bytes)));
      in.setStrictness(Strictness.STRICT);
      Body body = new Body(in, memory).readKeys(keys);
      body.expect(JsonToken.END_DOCUMENT, "one object");
      return body;
    } catch (CharacterCodingException e) {
      throw new CarpoolException(ErrorCode.SYNTAX, "the body is not UTF-8", e);
    } catch (IOException e) {
      Matcher place = PLACE.matcher(String.valueOf(e.getMessage()));
      String near =
          place.find() ? " near line %s, column %s".formatted(place.group(1), place.group(2)) : "";
      String fault = e instanceof EOFException ? "ends before its JSON does" : "is not JSON" + near;
      throw new CarpoolException(
          ErrorCode.SYNTAX,
          "the body %s. Send an object such as {\"%s\": ...}".formatted(fault, keys.get(0)),
          e);
    }
  }

  private static String decode(ByteBuffer bytes) throws CharacterCodingException {
    String text = new String(bytes.array(), bytes.arrayOffset(), bytes.limit(), UTF_8);
    // The quick way hides a bad byte behind the replacement character.
    return text.indexOf(0xFFFD) < 0 ? text : UTF_8.newDecoder().decode(bytes).toString();
  }

  private Body readKeys(List<String> keys) throws IOException {
    expect(JsonToken.BEGIN_OBJECT, "an object").beginObject();
    int seen = 0;
    while (in.hasNext()) {
      String key = in.nextName();
      int index = keys.indexOf(key);
      if (index < 0) {
        throw CarpoolException.badArgument(in.getPath() + ": " + Names.unknown(key, keys, "key"));
      } else if ((seen & 1 << index) != 0) {
        throw CarpoolException.badArgument(in.getPath() + " is there twice");
      }
      seen |= 1 << index;
      if (in.peek() == JsonToken.NULL) {
        in.nextNull();
      } else {
        readValue(key);
      }
    }
    in.endObject();
    return this;
  }

  private void readValue(String key) throws IOException {
    switch (key) {
      case "query" -> query = text();
      case "script" -> script = text();
      case "strategy" -> strategy = text();
      case "params" ->
          parameters = JsonParameters.read(expect(JsonToken.BEGIN_OBJECT, "an object"), memory);
      case "timeout_ms" -> timeoutMs = Math.min(whole(1, Long.MAX_VALUE), MAX_TIMEOUT_MS);
      case "priority" -> priority = (int) whole(Integer.MIN_VALUE, Integer.MAX_VALUE);
      case "every_ms" -> everyMs = whole(1, Long.MAX_VALUE);
      default -> requests = readRequests();
    }
  }

  private List<Request> readRequests() throws IOException {
    List<Request> all = new ArrayList<>();
    expect(JsonToken.BEGIN_ARRAY, "an array").beginArray();
    while (in.hasNext()) {
      memory.accept(REQUEST_BYTES);
      all.add(
          in.peek() == JsonToken.STRING
              ? Request.of(in.nextString())
              : new Body(in, memory).readKeys(QUERY).request());
    }
    in.endArray();
    return all;
  }

  private String text() throws IOException {
    return expect(JsonToken.STRING, "a string").nextString();
  }

  private long whole(long least, long most) throws IOException {
    double number = Double.parseDouble(expect(JsonToken.NUMBER, "a number").nextString());
    if (number != Math.rint(number) || (long) number < least || (long) number > most) {
      String range = most == Long.MAX_VALUE ? "above zero" : "from " + least + " to " + most;
      throw CarpoolException.badArgument(in.getPath() + " must be a whole number " + range);
    }
    return (long) number;
  }

  private JsonReader expect(JsonToken token, String phrase) throws IOException {
    if (in.peek() != token) {
      throw CarpoolException.badArgument(named(in.getPath()) + " must be " + phrase);
    }
    return in;
  }

  private static String named(String path) {
    return path.equals("$") ? "the body" : path;
  }

  private String query() {
    if (query == null) {
      throw CarpoolException.badArgument(named(in.getPreviousPath()) + " lacks the key \"query\"");
    }
    return query;
  }

  Request request() {
    Request request = Request.of(query());
    if (!parameters.isEmpty()) {
      request = request.withParameters(parameters);
    }
    if (timeoutMs > 0) {
      request = request.withTimeout(Duration.ofMillis(timeoutMs));
    }
    return priority == 0 ? request : request.withPriority(priority);
  }

  /** The requests of a batch. {@code split} cuts a script into its requests. */
  List<Request> requests(Function<String, List<Request>> split) {
    if (requests != null && script == null) {
      return requests;
    } else if (script != null && requests == null) {
      memory.accept(REQUEST_BYTES * script.chars().filter(unit -> unit == ';').count());
      return split.apply(script);
    }
    throw CarpoolException.badArgument("the body needs either \"requests\" or \"script\"");
  }

  Optional<String> strategy() {
    return Optional.ofNullable(strategy);
  }

  WatchDefinition watch(String name, boolean admin) {
    return new WatchDefinition(name, query(), parameters, everyMs, admin);
  }
}
