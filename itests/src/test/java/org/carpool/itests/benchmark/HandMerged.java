package org.carpool.itests.benchmark;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.carpool.api.Operator;
import org.carpool.api.Row;
import org.carpool.api.Values;
import org.carpool.api.source.Arguments;
import org.carpool.itests.benchmark.Question.Field;

/** Programs that know their workload's form, and merge it as far as it goes. */
final class HandMerged {
  private final Site site;
  private final Sessions sessions;
  private final List<Question> questions;
  private final Question first;

  private HandMerged(Site site, Sessions sessions, List<Question> questions) {
    this.site = site;
    this.sessions = sessions;
    this.questions = questions;
    this.first = questions.get(0);
  }

  /** The program for a workload; null where there is nothing to add to what dataloader does. */
  static Contender of(Site site, Sessions sessions, String workload, List<Question> questions) {
    HandMerged programs = new HandMerged(site, sessions, questions);
    return switch (workload) {
      case "thresholds", "nearby" -> programs.thresholds();
      case "windows" -> programs.windows();
      case "lookups", "chains" -> programs.lookups();
      default -> site.isDerby() ? null : programs.batches();
    };
  }

  private List<Assembly> assemblies(List<Field> columns) {
    return questions.stream().map(question -> new Assembly(site, question, columns)).toList();
  }

  private Stream<Object> values(int test) {
    return questions.stream().map(question -> question.tests.get(test).value());
  }

  /** Reads from the lowest threshold up, and keeps each airport's rows from the latest down. */
  private Contender thresholds() {
    Field bound = first.tests.get(0).field();
    Field key = first.link == null ? first.tests.get(1).field() : first.link.left();
    List<Field> columns =
        Stream.concat(first.columns().stream(), Stream.of(bound, key)).distinct().toList();
    Select select = Select.of(site, first, columns, first.tests.subList(0, 1), null);
    List<Assembly> assemblies = assemblies(columns);
    int boundAt = columns.indexOf(bound);
    int keyAt = columns.indexOf(key);
    return () -> {
      Object lowest = values(0).min(Values::compare).orElseThrow();
      List<Object[]> rows = sessions.first().rows(select.withValues(List.of(lowest)));
      rows.sort(Comparator.comparingLong(row -> -(Long) row[boundAt]));
      Map<Object, List<Object[]>> byKey =
          rows.stream().collect(Collectors.groupingBy(row -> row[keyAt]));
      Map<Arguments, List<Row>> circles = new HashMap<>();
      List<List<List<Object>>> answers = new ArrayList<>();
      for (Assembly assembly : assemblies) {
        Question question = assembly.question;
        long least = (Long) question.tests.get(0).value();
        List<List<Object>> answer = new ArrayList<>();
        for (Row point : points(question, circles)) {
          Object wanted = point == null ? question.tests.get(1).value() : assembly.key(point);
          for (Object[] row : byKey.getOrDefault(wanted, List.of())) {
            if ((Long) row[boundAt] < least) {
              break;
            }
            answer.add(assembly.row(row, point));
          }
        }
        answers.add(answer);
      }
      return answers;
    };
  }

  /** The question's points; one null if it has no circle. */
  private List<Row> points(Question question, Map<Arguments, List<Row>> circles) {
    return question.circle == null
        ? Collections.singletonList(null)
        : circles.computeIfAbsent(question.circle, site::points);
  }

  /** Reads the span of all windows, and gives each request a slice of the one sorted list. */
  private Contender windows() {
    Select select = Select.of(site, first);
    int at = first.columns().indexOf(first.tests.get(0).field());
    return () -> {
      List<Object> span =
          List.of(
              values(0).min(Values::compare).orElseThrow(),
              values(1).max(Values::compare).orElseThrow());
      List<List<Object>> rows =
          sessions.first().rows(select.withValues(span)).stream()
              .sorted((one, other) -> Values.compare(one[at], other[at]))
              .map(Arrays::asList)
              .collect(Collectors.toCollection(ArrayList::new));
      return questions.stream()
          .map(
              question ->
                  rows.subList(
                      firstWhere(rows, at, Operator.AT_LEAST, question.tests.get(0).value()),
                      firstWhere(rows, at, Operator.GREATER, question.tests.get(1).value())))
          .toList();
    };
  }

  private static int firstWhere(List<List<Object>> rows, int at, Operator operator, Object bound) {
    return ~Collections.binarySearch(
        rows, null, (row, unused) -> operator.accepts(Values.compare(row.get(at), bound)) ? 1 : -1);
  }

  /** Fetches each distinct key once, in a batch for each of two cores. */
  private Contender lookups() {
    KeyedRows keyed = new KeyedRows(site, questions);
    return () -> {
      Map<Arguments, List<Row>> circles = new HashMap<>();
      Set<Object> keys = new HashSet<>();
      for (KeyedRows.Lookup lookup : keyed.lookups) {
        for (Row point : points(lookup.assembly().question, circles)) {
          keys.add(point == null ? lookup.key() : lookup.assembly().key(point));
        }
      }
      Map<Object, List<Object[]>> byKey = keyed.fetch(sessions, keys, 2);
      List<List<List<Object>>> answers = new ArrayList<>();
      for (KeyedRows.Lookup lookup : keyed.lookups) {
        List<List<Object>> answer = new ArrayList<>();
        for (Row point : points(lookup.assembly().question, circles)) {
          Object key = point == null ? lookup.key() : lookup.assembly().key(point);
          lookup.addRows(byKey.getOrDefault(key, List.of()), point, answer);
        }
        answers.add(answer);
      }
      return answers;
    };
  }

  /** Sends the distinct values of each form of statement as arrays, with the joins in the SQL. */
  private Contender batches() {
    List<Select> selects =
        questions.stream()
            .map(one -> Select.of(site, one, one.columns(), one.tests, null))
            .toList();
    List<Assembly> assemblies =
        questions.stream().map(one -> new Assembly(site, one, one.columns())).toList();
    return () -> {
      Map<Select, List<Object[]>> rows = ArrayBatches.fetch(sessions, selects, 1);
      List<List<List<Object>>> answers = new ArrayList<>();
      for (int i = 0; i < selects.size(); i++) {
        Assembly assembly = assemblies.get(i);
        Arguments circle = assembly.question.circle;
        answers.add(
            assembly.answer(
                rows.get(selects.get(i)),
                circle == null ? Map.of() : assembly.byKey(site.points(circle))));
      }
      return answers;
    };
  }
}
