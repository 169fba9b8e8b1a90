package org.carpool.core.agent.front;

import com.google.gson.stream.JsonReader;
import com.google.gson.stream.JsonWriter;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongConsumer;
import org.carpool.api.Bag;
import org.carpool.api.CarpoolException;
import org.carpool.api.ErrorCode;
import org.carpool.api.Values;
import org.jspecify.annotations.Nullable;

/** A request's parameters as a JSON object: an object within is a record, and an array a set. */
public final class JsonParameters {
  private static final int MAX_DEPTH = 32;
  private static final int MAX_FIELDS = 1024;
  private static final int VALUE_BYTES = 48;
  private static final int RECORD_BYTES = 320;

  private final JsonReader in;
  private final LongConsumer memory;

  private JsonParameters(JsonReader in, LongConsumer memory) {
    this.in = in;
    this.memory = memory;
  }

  /**
   * Reads the object that comes next. Numbers keep all their digits.
   *
   * @param memory hears the bytes of heap that each value is about to take, and may throw
   */
  public static Map<String, @Nullable Object> read(JsonReader in, LongConsumer memory)
      throws IOException {
    return new JsonParameters(in, memory).fields(0);
  }

  public static void write(Map<String, @Nullable Object> parameters, JsonWriter out)
      throws IOException {
    out.beginObject();
    for (Map.Entry<String, @Nullable Object> parameter : parameters.entrySet()) {
      Json.writeValue(parameter.getValue(), out.name(parameter.getKey()));
    }
    out.endObject();
  }

  private Map<String, @Nullable Object> fields(int depth) throws IOException {
    memory.accept(RECORD_BYTES);
    Map<String, @Nullable Object> fields = new LinkedHashMap<>();
    in.beginObject();
    while (in.hasNext()) {
      memory.accept(2 * VALUE_BYTES);
      String name = in.nextName();
      if (fields.containsKey(name)) {
        throw CarpoolException.badArgument(in.getPath() + " is there twice");
      } else if (depth > 0 && fields.size() == MAX_FIELDS) {
        throw tooLarge("a record may have at most " + MAX_FIELDS + " fields");
      }
      fields.put(name, value(depth + 1));
    }
    in.endObject();
    return fields;
  }

  private @Nullable Object value(int depth) throws IOException {
    if (depth > MAX_DEPTH) {
      throw tooLarge("parameters may nest at most " + MAX_DEPTH + " deep");
    }
    memory.accept(VALUE_BYTES);
    return switch (in.peek()) {
      case BEGIN_OBJECT -> Values.of(fields(depth));
      case BEGIN_ARRAY -> set(depth);
      case NUMBER -> number(in.nextString());
      case BOOLEAN -> in.nextBoolean();
      case STRING -> in.nextString();
      default -> {
        in.nextNull();
        yield null;
      }
    };
  }

  private Bag set(int depth) throws IOException {
    List<@Nullable Object> elements = new ArrayList<>();
    in.beginArray();
    while (in.hasNext()) {
      elements.add(value(depth + 1));
    }
    in.endArray();
    return Bag.of(elements);
  }

  private @Nullable Object number(String digits) {
    try {
      BigDecimal number = new BigDecimal(digits);
      return Values.of(number.scale() == 0 ? number.toBigInteger() : number);
    } catch (IllegalArgumentException e) {
      throw CarpoolException.badArgument(in.getPreviousPath() + ": the exponent is out of range");
    }
  }

  private CarpoolException tooLarge(String limit) {
    return new CarpoolException(ErrorCode.TOO_LARGE, in.getPath() + ": " + limit);
  }
}
