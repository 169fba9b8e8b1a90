package org.carpool.http.internal;

import com.google.gson.Gson;
import com.google.gson.JsonElement;
import com.google.gson.stream.JsonWriter;
import java.io.IOException;
import java.io.Writer;

/** Text that is yet to be written. */
interface Content {
  void writeTo(Writer out) throws IOException;

  /** Writes one JSON value. */
  interface JsonValue {
    void writeTo(JsonWriter out) throws IOException;
  }

  static Content json(JsonValue value) {
    return out -> value.writeTo(new JsonWriter(out));
  }

  static Content json(JsonElement tree) {
    return json(out -> new Gson().getAdapter(JsonElement.class).write(out, tree));
  }
}
