package org.carpool.relational.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigDecimal;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.carpool.api.CarpoolException;
import org.carpool.api.Operator;
import org.carpool.api.Row;
import org.carpool.api.Schema;
import org.carpool.api.Type;
import org.carpool.api.Values;
import org.carpool.api.source.Arguments;
import org.carpool.api.source.Comparison;
import org.carpool.api.source.Hints;
import org.carpool.api.source.Read;

/**
 * Holds every way in which the source answers a comparison against the database's own answer for
 * that one call, written with a literal.
 */
public final class ComparisonAudit {
  private final Probe probe;
  private final Connection database;
  private final String table;
  private final List<Row> all;

  /** An argument, and how SQL spells it. */
  public record Constant(Object value, String literal) {}

  public ComparisonAudit(Probe probe, Connection database, String table) throws Exception {
    this.probe = probe;
    this.database = database;
    this.table = table;
    this.all = probe.rows("all", table);
  }

  public static List<Constant> numbers(String spaced) {
    return Stream.of(spaced.split(" "))
        .map(number -> new Constant(new BigDecimal(number), "(" + number + ")"))
        .toList();
  }

  public static List<Constant> texts(String... texts) {
    return Stream.of(texts)
        .map(text -> new Constant(text, "'" + text.replace("'", "''") + "'"))
        .toList();
  }

  public void check(String column, List<Constant> constants) throws Exception {
    Map<Arguments, Set<Object>> selects = new LinkedHashMap<>();
    Map<Arguments, Set<Object>> pairs = new LinkedHashMap<>();
    Map<Arguments, Set<Object>> ranges = new LinkedHashMap<>();
    for (Operator operator : Operator.values()) {
      String symbol = operator.toString();
      for (Constant constant : constants) {
        String where = column + " " + symbol + " " + constant.literal;
        Set<Object> expected = literally(where);
        check(selects, where, expected, "select", table, column, symbol, constant.value);
        Set<Object> third = new TreeSet<>(expected);
        third.retainAll(Set.of(3L));
        check(pairs, where, third, "select2", table, column, symbol, constant.value, "id", "=", 3);
        checkPushed(new Comparison(column, operator, constant.value));
      }
      assertThat(probe.rows("select", table, column, symbol, null)).isEmpty();
    }
    for (int i = 0; i < constants.size(); i++) {
      Constant low = constants.get(i);
      for (Constant high : List.of(low, constants.get((i + 2) % constants.size()))) {
        String where = column + " >= " + low.literal + " AND " + column + " <= " + high.literal;
        check(ranges, where, literally(where), "rngselect", table, column, low.value, high.value);
      }
    }
    checkOrder(selects);
    checkBatches("select", selects);
    checkBatches("select2", pairs);
    checkBatches("rngselect", ranges);
    checkKeys(column, constants);
  }

  private Set<Object> literally(String where) throws SQLException {
    Set<Object> ids = new TreeSet<>();
    try (Statement statement = database.createStatement();
        ResultSet rows = statement.executeQuery("SELECT id FROM " + table + " WHERE " + where)) {
      while (rows.next()) {
        ids.add(rows.getLong(1));
      }
    }
    return ids;
  }

  private void check(
      Map<Arguments, Set<Object>> seen,
      String where,
      Set<Object> expected,
      String function,
      Object... given)
      throws Exception {
    Read read = probe.function(function);
    Arguments arguments = probe.canonical(function, given);
    assertThat(read.canonical(arguments)).as("canonical twice: " + where).isEqualTo(arguments);
    assertThat(Probe.ids(probe.rows(function, given))).as(where).isEqualTo(expected);
    read.filter(arguments)
        .ifPresent(
            filter ->
                assertThat(Probe.ids(all.stream().filter(filter::test).toList()))
                    .as("the filter of " + where)
                    .isEqualTo(expected));
    assertThat(read.estimate(arguments, Hints.none())).as("estimate of " + where).isPresent();
    seen.put(arguments, expected);
  }

  /** Arguments that count as ordered have to be ordered as the database's answers are. */
  private static void checkOrder(Map<Arguments, Set<Object>> selects) {
    selects.forEach(
        (one, within) ->
            selects.forEach(
                (other, around) -> {
                  if (one.text(2).equals("<=")
                      && other.text(2).equals("<")
                      && one.isOrdered(3)
                      && other.isOrdered(3)
                      && Operator.LESS.test(one.get(3), other.get(3))) {
                    assertThat(around.containsAll(within)).as(one + " in " + other).isTrue();
                  }
                }));
  }

  private void checkBatches(String function, Map<Arguments, Set<Object>> expected)
      throws Exception {
    Read read = probe.function(function);
    Map<Object, List<Probe.Collected>> groups = new HashMap<>();
    Hints hints = Hints.none().withFields(Set.of(all.get(0).schema().names().get(0)));
    for (Arguments arguments : expected.keySet()) {
      read.batchGroup(arguments)
          .map(group -> groups.computeIfAbsent(group, any -> new ArrayList<>()))
          .ifPresent(group -> group.add(new Probe.Collected(arguments, hints)));
    }
    for (List<Probe.Collected> batch : groups.values()) {
      read.readBatch(List.copyOf(batch));
      for (Probe.Collected call : batch) {
        assertThat(call.rows.stream().map(row -> row.get("id")))
            .as("batched " + call.arguments)
            .containsExactlyInAnyOrderElementsOf(expected.get(call.arguments));
      }
    }
  }

  /** The value as the engine would put it in a hint, or null if it would put none. */
  private Object hinted(String column, Object value) {
    Schema schema = all.get(0).schema();
    Type family = schema.type(schema.position(column)).family();
    if (value == null) {
      return null;
    }
    try {
      Object converted = family == Type.TIMESTAMP ? family.convert(value) : Values.of(value);
      return Type.of(converted).family() == family && !Values.isUnknown(converted)
          ? converted
          : null;
    } catch (CarpoolException e) {
      return null;
    }
  }

  private String field(String column) {
    Schema schema = all.get(0).schema();
    return schema.names().get(schema.position(column));
  }

  private void checkPushed(Comparison given) throws Exception {
    Object value = hinted(given.field(), given.value());
    if (value != null) {
      Comparison comparison = new Comparison(field(given.field()), given.operator(), value);
      checkKept(Hints.none().withComparisons(List.of(comparison)), comparison::test);
    }
  }

  private void checkKeys(String column, List<Constant> constants) throws Exception {
    List<Object> given =
        constants.stream().map(one -> hinted(column, one.value)).filter(Objects::nonNull).toList();
    List<Object> stored =
        all.stream().map(row -> hinted(column, row.get(column))).filter(Objects::nonNull).toList();
    for (List<Object> keys : List.of(given, stored, stored.subList(0, 1), stored.subList(0, 2))) {
      if (!keys.isEmpty()) {
        checkKept(
            Hints.none().withKeys(field(column), keys),
            row -> keys.stream().anyMatch(key -> Operator.EQUAL.test(row.get(column), key)));
      }
    }
  }

  private void checkKept(Hints hints, Predicate<Row> engineKeeps) throws Exception {
    assertThat(Probe.ids(probe.rows(hints, "all", table).stream().filter(engineKeeps).toList()))
        .as("pushing " + hints)
        .isEqualTo(Probe.ids(all.stream().filter(engineKeeps).toList()));
  }
}
