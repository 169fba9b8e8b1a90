package org.carpool.console.internal;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonPrimitive;
import java.util.Map;

/** What counters gained between two readings. */
final class Difference {
  private Difference() {}

  /** The later object, with each number lessened by the one in the same place of the earlier. */
  static JsonObject between(JsonObject before, JsonObject after) {
    JsonObject difference = new JsonObject();
    for (Map.Entry<String, JsonElement> entry : after.entrySet()) {
      JsonElement now = entry.getValue();
      JsonElement then = before.get(entry.getKey());
      if (now instanceof JsonObject inner && then instanceof JsonObject earlier) {
        now = between(earlier, inner);
      } else if (now instanceof JsonPrimitive number && number.isNumber() && then != null) {
        now = new JsonPrimitive(number.getAsBigDecimal().subtract(then.getAsBigDecimal()));
      }
      difference.add(entry.getKey(), now);
    }
    return difference;
  }
}
