package org.carpool.itests.benchmark;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.carpool.api.Row;
import org.carpool.itests.benchmark.Question.Field;

/**
 * A workload whose requests look up one table by one key column: by a constant, or by each point of
 * a circle. Their other tests are applied to the rows that come back.
 */
final class KeyedRows {
  final Select select;
  final List<Lookup> lookups;
  private final int keyColumn;

  /** One request. Its key is null if the keys are its circle's. */
  record Lookup(Assembly assembly, Object key, List<Question.Test> tests, int[] tested) {
    void addRows(List<Object[]> rows, Row point, List<List<Object>> answer) {
      for (Object[] row : rows) {
        boolean passes = true;
        for (int i = 0; passes && i < tested.length; i++) {
          passes = tests.get(i).operator().test(row[tested[i]], tests.get(i).value());
        }
        if (passes) {
          answer.add(assembly.row(row, point));
        }
      }
    }
  }

  KeyedRows(Site site, List<Question> questions) {
    Question first = questions.get(0);
    Field key = first.link == null ? first.tests.get(0).field() : first.link.left();
    List<Field> columns =
        Stream.concat(first.columns().stream(), first.tests.stream().map(Question.Test::field))
            .distinct()
            .toList();
    keyColumn = columns.indexOf(key);
    select = Select.of(site, first, columns, List.of(), key);
    lookups = new ArrayList<>();
    for (Question question : questions) {
      List<Question.Test> rest =
          question.tests.subList(question.link == null ? 1 : 0, question.tests.size());
      lookups.add(
          new Lookup(
              new Assembly(site, question, columns),
              question.link == null ? question.tests.get(0).value() : null,
              rest,
              rest.stream().mapToInt(test -> columns.indexOf(test.field())).toArray()));
    }
  }

  static boolean suits(String workload) {
    return workload.equals("lookups") || workload.equals("chains");
  }

  /** Fetches the keys in some equal parts at once. */
  Map<Object, List<Object[]>> fetch(Sessions sessions, Collection<Object> keys, int parts) {
    List<Object> all = List.copyOf(keys);
    List<List<Object>> slices =
        IntStream.range(0, parts)
            .mapToObj(i -> all.subList(i * all.size() / parts, (i + 1) * all.size() / parts))
            .toList();
    Map<Object, List<Object[]>> byKey = new HashMap<>();
    for (List<Object[]> rows :
        sessions.map(slices, (session, slice) -> session.rows(select, slice))) {
      rows.forEach(
          row -> byKey.computeIfAbsent(row[keyColumn], key -> new ArrayList<>(2)).add(row));
    }
    return byKey;
  }
}
