package org.carpool.console.internal;

import com.google.gson.stream.JsonWriter;
import java.io.IOException;
import java.io.StringWriter;
import java.io.Writer;
import java.util.List;
import java.util.Locale;
import java.util.StringJoiner;
import java.util.regex.Pattern;
import org.carpool.api.Bag;
import org.carpool.api.Row;
import org.carpool.api.Values;
import org.carpool.api.agent.Answer;
import org.carpool.core.agent.front.Json;
import org.jspecify.annotations.Nullable;

/** The values of {@code run --format}. Only JSON has a form for failures. */
enum AnswerFormat {
  TABLE,
  JSON,
  CSV;

  /** What a spreadsheet would take for a formula. */
  private static final Pattern FORMULA = Pattern.compile("\\s*[=+\\-@]|[\\t\\r]");

  private static final Pattern NEEDS_QUOTES = Pattern.compile("[\",;\\t\\r\\n]|^\\s|\\s$|^$");

  static AnswerFormat named(String name) {
    return valueOf(name.toUpperCase(Locale.ROOT));
  }

  void write(Answer answer, boolean first, Writer out) throws IOException {
    if (this == JSON) {
      Json.write(answer, new JsonWriter(out));
      out.write('\n');
    } else if (answer instanceof Answer.Rows result) {
      out.write(first ? "" : "\n");
      if (this == CSV) {
        writeCsv(result.columns(), out);
        for (List<@Nullable Object> row : result.rows()) {
          writeCsv(row, out);
        }
      } else {
        int count = result.rows().size();
        out.write(result.request() + ": " + count + (count == 1 ? " row\n" : " rows\n"));
        out.write(Grid.draw(result.columns(), result.rows()));
      }
    }
  }

  private static void writeCsv(List<? extends @Nullable Object> row, Writer out)
      throws IOException {
    StringJoiner line = new StringJoiner(",", "", "\n");
    for (Object value : row) {
      // Readers skip an empty line, so a lone null is written as an empty cell in quotes.
      line.add(value == null && row.size() > 1 ? "" : cell(value));
    }
    out.write(line.toString());
  }

  private static String cell(@Nullable Object value) throws IOException {
    String text = value == null ? "" : Values.text(value);
    if (value instanceof Row || value instanceof Bag) {
      StringWriter json = new StringWriter();
      Json.writeValue(value, new JsonWriter(json));
      text = json.toString();
    } else if (value instanceof String && FORMULA.matcher(text).lookingAt()) {
      text = "'" + text;
    }
    return NEEDS_QUOTES.matcher(text).find() ? '"' + text.replace("\"", "\"\"") + '"' : text;
  }
}
