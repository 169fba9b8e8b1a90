package org.carpool.itests.benchmark;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.carpool.api.Row;
import org.carpool.api.Schema;
import org.carpool.itests.benchmark.Question.Field;

/** Puts a question's answer together from a statement's rows and the circle's points. */
final class Assembly {
  final Question question;

  /** For each term of the head, its column; or the complement of its position in a point. */
  private final int[] sources;

  private final int linkColumn;
  private final int linkField;

  Assembly(Site site, Question question, List<Field> columns) {
    this.question = question;
    Schema point = question.circle == null ? null : site.schema(question.circle);
    sources =
        question.head.stream()
            .mapToInt(
                field ->
                    field.table() == null ? ~point.position(field.name()) : columns.indexOf(field))
            .toArray();
    linkColumn = point == null ? -1 : columns.indexOf(question.link.left());
    linkField = point == null ? -1 : point.position(question.link.right().name());
  }

  Object key(Row point) {
    return point.get(linkField);
  }

  Map<Object, List<Row>> byKey(List<Row> points) {
    Map<Object, List<Row>> index = new HashMap<>();
    for (Row point : points) {
      index.computeIfAbsent(key(point), key -> new ArrayList<>(1)).add(point);
    }
    return index;
  }

  List<Object> row(Object[] columns, Row point) {
    Object[] row = new Object[sources.length];
    for (int i = 0; i < row.length; i++) {
      row[i] = sources[i] < 0 ? point.get(~sources[i]) : columns[sources[i]];
    }
    return Arrays.asList(row);
  }

  /** The answer, joined with the points by key if there is a circle. */
  List<List<Object>> answer(List<Object[]> rows, Map<Object, List<Row>> points) {
    List<List<Object>> answer = new ArrayList<>(rows.size());
    for (Object[] row : rows) {
      if (linkColumn < 0) {
        answer.add(row.length == sources.length ? Arrays.asList(row) : row(row, null));
      } else {
        for (Row point : points.getOrDefault(row[linkColumn], List.of())) {
          answer.add(row(row, point));
        }
      }
    }
    return answer;
  }
}
