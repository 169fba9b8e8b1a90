package org.carpool.itests.benchmark;

import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.stream.Stream;
import org.carpool.api.Type;

/** Runs statements that differ in their values alone as one, with those values in arrays. */
final class ArrayBatches {
  private ArrayBatches() {}

  /** The rows of each distinct statement. Each form of them goes in so many parts at once. */
  static Map<Select, List<Object[]>> fetch(Sessions sessions, List<Select> selects, int parts) {
    Map<Select, List<Object[]>> rows = new HashMap<>();
    Map<String, List<Select>> forms = new HashMap<>();
    for (Select select : selects) {
      if (rows.putIfAbsent(select, new ArrayList<>()) == null) {
        forms.computeIfAbsent(select.text(), text -> new ArrayList<>()).add(select);
      }
    }
    List<List<Select>> batches = new ArrayList<>();
    for (List<Select> form : forms.values()) {
      for (int part = 0; part < parts; part++) {
        batches.add(form.subList(part * form.size() / parts, (part + 1) * form.size() / parts));
      }
    }
    batches.removeIf(List::isEmpty);
    sessions.map(
        batches,
        (session, batch) -> {
          for (Object[] row : session.rows(statement(batch))) {
            rows.get(batch.get(((Long) row[row.length - 1]).intValue() - 1)).add(row);
          }
          return batch;
        });
    return rows;
  }

  private static Select statement(List<Select> form) {
    String inner = form.get(0).text();
    List<Object> arrays = new ArrayList<>();
    StringJoiner marks = new StringJoiner(", ");
    StringBuilder names = new StringBuilder();
    for (int i = 0; i < form.get(0).values().size(); i++) {
      int position = i;
      arrays.add(Session.array(form.stream().map(one -> one.values().get(position)).toList()));
      marks.add(form.get(0).values().get(i) instanceof LocalDateTime ? "?::timestamp[]" : "?");
      inner = inner.replaceFirst("[?]", "v" + i);
      names.append("v").append(i).append(", ");
    }
    return new Select(
        "SELECT found.*, n FROM unnest(%s) WITH ORDINALITY calls (%sn), LATERAL (%s OFFSET 0) found"
            .formatted(marks, names, inner),
        arrays,
        Stream.concat(form.get(0).types().stream(), Stream.of(Type.INTEGER)).toList());
  }
}
