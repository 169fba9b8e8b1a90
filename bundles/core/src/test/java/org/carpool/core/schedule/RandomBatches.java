package org.carpool.core.schedule;

import java.math.BigDecimal;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.carpool.api.Row;
import org.carpool.api.Schema;
import org.carpool.api.Type;
import org.carpool.core.fake.TableSource;

/** Draws tables and requests from small domains, so that bounds touch and calls meet. */
final class RandomBatches {
  private static final Schema SCHEMA =
      Schema.builder()
          .add("id", Type.INTEGER)
          .add("a", Type.INTEGER)
          .add("b", Type.DECIMAL)
          .add("s", Type.TEXT)
          .add("d", Type.DATE)
          .build();
  private static final List<String> OPERATORS = List.of("=", "!=", "<", "<=", ">", ">=", ">=", "=");
  private static final List<String> NUMERIC = List.of("id", "a", "a", "b");

  private static final Pattern NUMBER = Pattern.compile("(?<=[ (])-?\\d+(\\.\\d+)?(?=[ ,)]|$)");

  private final Random random;

  RandomBatches(long seed) {
    random = new Random(seed);
  }

  TableSource source() {
    TableSource source = new TableSource();
    source.filters = random.nextInt(6) > 0;
    source.schemas = random.nextInt(4) > 0;
    source.estimates = random.nextInt(6) > 0;
    source.ordered = random.nextInt(8) > 0;
    source.batches = random.nextBoolean();
    source.roundTripMillis = pick(List.of(0.01, 1.0, 50.0));
    source.millisPerRow = pick(List.of(0.001, 0.1, 2.0));
    return source
        .put("t", SCHEMA, rows(pick(List.of(20, 45, 90))))
        .put("u", SCHEMA, rows(random.nextInt(25)));
  }

  private List<Row> rows(int count) {
    List<Row> rows = new ArrayList<>();
    for (int id = 0; id < count; id++) {
      Object decimal =
          pick(List.of(Double.NaN, 2L, 2.0, new BigDecimal("2.50"), 2.5, -0.0, 7L, 4.5));
      LocalDate date = LocalDate.of(2001, 1, 1 + random.nextInt(5));
      Row row =
          Row.of(
              SCHEMA,
              id,
              orNull(random.nextInt(10)),
              orNull(decimal),
              orNull(pick(List.of("p", "q", "r", "Q"))),
              orNull(date));
      rows.addAll(random.nextInt(40) == 0 ? List.of(row, row) : List.of(row));
    }
    return rows;
  }

  private Object orNull(Object value) {
    return random.nextInt(8) == 0 ? null : value;
  }

  /** Some batches have one shape throughout, as real ones do; others mix them all. */
  List<String> batch(boolean withMistakes) {
    int shape = random.nextBoolean() ? random.nextInt(10) : -1;
    String field = random.nextBoolean() ? pick(NUMERIC) : null;
    List<String> requests = new ArrayList<>();
    for (int i = 1 + random.nextInt(30); i > 0; i--) {
      String request =
          request(shape < 0 ? random.nextInt(10) : shape, field == null ? pick(NUMERIC) : field);
      if (withMistakes && random.nextBoolean()) {
        request +=
            " & "
                + pick(
                    List.of(
                        "X.nope = 1",
                        "X.s > 3",
                        "X.a = X.s",
                        "X.d < X.s",
                        "X.d > \"soon\"",
                        "X.a.b = 1",
                        "X < X",
                        "in(W, ag:addition(X.s, 1))"));
      }
      requests.addAll(Collections.nCopies(random.nextInt(5) == 0 ? 2 : 1, request));
    }
    return requests;
  }

  /** Requests of one template: the same text, with other numbers, and now and then text for one. */
  List<String> cohort(int size, boolean withMistakes) {
    Matcher numbers = NUMBER.matcher(request(random.nextInt(10), pick(NUMERIC)));
    return Stream.generate(
            () ->
                numbers.replaceAll(
                    number ->
                        withMistakes && random.nextInt(25) == 0
                            ? pick(List.of("\"soon\"", "\"3\""))
                            : random.nextInt(8) == 0
                                ? pick(List.of("2.5", "-1", "100"))
                                : "" + random.nextInt(10)))
        .limit(size)
        .toList();
  }

  private String request(int shape, String field) {
    List<String> body = new ArrayList<>(List.of("in(X, " + call("one", "t", field) + ")"));
    List<String> head = new ArrayList<>(List.of(pick(List.of("X.id", "X.A", "X", "X.b"))));
    String other = call(pick(List.of("one", "two", "two")), pick(List.of("t", "u")), field);
    switch (shape) {
      case 0, 1 -> head.add("X.s");
      case 2, 3 ->
          add(
              body,
              head,
              "Y.id",
              "in(Y, " + other + ")",
              "X.a = Y." + pick(List.of("a", "a", "b")));
      case 4 ->
          add(
              body,
              head,
              "Y.s",
              "in(Y, " + other + ")",
              "X.s = Y.s",
              "Y.d = X.d",
              "X.id " + pick(OPERATORS) + " Y.a");
      case 5 ->
          add(
              body,
              head,
              "Y.id",
              "in(Y, two:select(u, a, \"" + pick(OPERATORS) + "\", X.a))",
              test("Y"));
      case 6 ->
          add(
              body,
              head,
              "N",
              "in(N, ag:"
                  + pick(List.of("count(%s)", "sum(%s, a)", "max(%s, d)"))
                      .formatted("two:range(u, a, X.a, 7)")
                  + ")");
      case 7 ->
          add(
              body,
              head,
              "V",
              "V = X.b",
              "in(S, ag:addition(V, 1))",
              "in(1, ag:geq_0(S))",
              "in(X, " + call("one", "t", field) + ")");
      case 8 ->
          add(
              body,
              head,
              "Z.id",
              "in(Y, " + other + ")",
              "in(Z, " + call("two", "u", field) + ")",
              "X.id = Y.id",
              "Z.a = Y.a",
              test("Z"));
      default ->
          add(
              body,
              head,
              "Z.a",
              "in(Y, " + call("two", "u", field) + ")",
              "in(Z, one:select(u, id, \"=\", Y.a))",
              "Z.s = X.s");
    }
    for (int i = random.nextInt(3); i > 0; i--) {
      body.add(test("X"));
    }
    Collections.shuffle(body, random);
    return "r(" + String.join(", ", head) + ") :- " + String.join(" & ", body);
  }

  private static void add(
      List<String> body, List<String> head, String column, String... conjuncts) {
    head.add(column);
    body.addAll(List.of(conjuncts));
  }

  String call(String source, String table, String field) {
    return source
        + switch (random.nextInt(9)) {
          case 0 -> ":all(" + table + ")";
          case 1, 2, 3, 4 -> ":range(%s, %s, %s, %s)".formatted(table, field, number(), number());
          default ->
              ":select(%s, %s, \"%s\", %s)".formatted(table, field, pick(OPERATORS), number());
        };
  }

  private String test(String variable) {
    String operator = " " + pick(OPERATORS) + " ";
    return switch (random.nextInt(8)) {
      case 0 -> variable + ".s" + operator + pick(List.of("p", "q", "\"Q\""));
      case 1 ->
          variable + ".d" + operator + pick(List.of("\"2001-01-03\"", "\"2001-01-02T12:00:00\""));
      case 2 -> variable + "." + pick(NUMERIC) + pick(List.of(" is null", " is not null"));
      case 3 -> number() + operator + variable + "." + pick(NUMERIC);
      case 4 -> variable + ".a" + operator + variable + ".b";
      default -> variable + "." + pick(NUMERIC) + operator + number();
    };
  }

  private String number() {
    return random.nextInt(6) == 0
        ? pick(List.of("2.5", "2.0", "4.50", "null", "-1", "30"))
        : Integer.toString(random.nextInt(10));
  }

  private <T> T pick(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
