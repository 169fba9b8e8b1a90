package org.carpool.core.fake;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.carpool.api.ErrorCode;
import org.carpool.api.Names;
import org.carpool.api.Operator;
import org.carpool.api.Row;
import org.carpool.api.Schema;
import org.carpool.api.Type;
import org.carpool.api.source.Arguments;
import org.carpool.api.source.Call;
import org.carpool.api.source.CodeCall;
import org.carpool.api.source.Cost;
import org.carpool.api.source.Filter;
import org.carpool.api.source.Hints;
import org.carpool.api.source.Read;
import org.carpool.api.source.Signature;
import org.carpool.api.source.Source;

/**
 * Tables in memory, on every rung of the ladder. It takes each hint at its word, so a hint that is
 * too narrow shows as a wrong answer.
 */
public class TableSource implements Source {
  public static final String INVARIANTS =
      """
      V >= V' => in(X, self:select(T, A, ">=", V)) subset in(Y, self:select(T, A, ">=", V'));
      V >= V' => in(X, self:select(T, A, ">", V)) subset in(Y, self:select(T, A, ">=", V'));
      V > V' => in(X, self:select(T, A, ">=", V)) subset in(Y, self:select(T, A, ">", V'));
      V <= V' and Op = Op' = "<=" => in(X, self:select(T, A, Op, V)) subset in(Y, self:select(T, A, Op', V'));
      L <= V and V <= H => in(X, self:select(T, A, "=", V)) subset in(Y, self:range(T, A, L, H));
      V != V' => in(X, self:select(T, A, "=", V)) subset in(Y, self:select(T, A, "!=", V'));
      true => in(X, self:select(T, A, "=", V)) = in(Y, self:range(T, A, V, V));
      L >= V => in(X, self:range(T, A, L, H)) subset in(Y, self:select(T, A, ">=", V));
      L >= L' and H <= H' => in(X, self:range(T, A, L, H)) subset in(Y, self:range(T, A, L', H'));
      L <= L' and H <= H' and L' <= H =>
        in(X, self:range(T, A, L, H)) union in(Y, self:range(T, A, L', H')) = in(Z, self:range(T, A, L, H'));
      true => in(X, self:select(T, A, Op, V)) subset in(Y, self:all(T));
      true => in(X, self:range(T, A, L, H)) subset in(Y, self:all(T));
      """;

  /** One line for each round trip. */
  public final List<String> trips = Collections.synchronizedList(new ArrayList<>());

  public final List<Hints> hints = Collections.synchronizedList(new ArrayList<>());
  public final AtomicInteger estimated = new AtomicInteger();
  public volatile Runnable beforeCanonical = () -> {};
  public volatile Consumer<Call> beforeRead = call -> {};
  public volatile Consumer<Call> afterRead = call -> {};
  public volatile boolean healthy = true;
  public boolean filters = true;
  public UnaryOperator<Filter> spoilFilter = filter -> filter;
  public boolean schemas = true;
  public boolean batches;
  public boolean estimates = true;
  public boolean ordered = true;
  public double roundTripMillis = 1;
  public double millisPerRow = 0.01;

  private final Map<String, Schema> schemaOf = new ConcurrentHashMap<>();
  private final Map<String, List<Row>> rowsOf = new ConcurrentHashMap<>();

  /** What scans have found, since long runs make the same ones millions of times. */
  private final Map<List<Object>, List<Row>> found = new ConcurrentHashMap<>();

  public TableSource put(String table, Schema schema, List<Row> rows) {
    schemaOf.put(table, schema);
    rowsOf.put(table, List.copyOf(rows));
    found.clear();
    return this;
  }

  public Schema schema(String table) {
    return schemaOf.get(table);
  }

  /** A table of the rows {n, parity} for n from 0. */
  public TableSource numbers(String table, int count) {
    Schema schema = Schema.builder().add("n", Type.INTEGER).add("parity", Type.TEXT).build();
    return put(
        table,
        schema,
        IntStream.range(0, count)
            .mapToObj(n -> Row.of(schema, n, n % 2 == 0 ? "even" : "odd"))
            .toList());
  }

  @Override
  public List<CodeCall> calls() {
    Signature select =
        Signature.of("select").with("T", Type.TEXT).with("A", Type.TEXT).with("Op", Type.TEXT);
    Signature range = Signature.of("range").with("T", Type.TEXT).with("A", Type.TEXT);
    return List.of(
        new Scan(Signature.of("all").with("T", Type.TEXT), 1, arguments -> Filter.all()),
        new Scan(
            select.with("V", Type.ANY),
            3,
            a -> Filter.where(a.text(1), Operator.parse(a.text(2)), a.get(3))),
        new Scan(
            range.with("L", Type.ANY).with("H", Type.ANY),
            2,
            a -> Filter.between(a.text(1), a.get(2), a.get(3))));
  }

  @Override
  public String invariants() {
    return INVARIANTS;
  }

  @Override
  public void checkHealth() {
    if (!healthy) {
      throw new IllegalStateException("down");
    }
  }

  private final class Scan implements Read {
    private final Signature signature;
    private final int firstValue;
    private final Function<Arguments, Filter> filter;

    Scan(Signature signature, int firstValue, Function<Arguments, Filter> filter) {
      this.signature = signature;
      this.firstValue = firstValue;
      this.filter = filter;
    }

    @Override
    public Signature signature() {
      return signature;
    }

    @Override
    public Arguments canonical(Arguments given) {
      beforeCanonical.run();
      Object[] values = IntStream.range(0, given.size()).mapToObj(given::get).toArray();
      values[0] = Names.resolve(given.text(0), schemaOf.keySet(), "table", ErrorCode.BAD_ARGUMENT);
      Schema schema = schemaOf.get(values[0]);
      for (int i = firstValue; i < values.length; i++) {
        values[1] = Names.resolve(given.text(1), schema.names(), "column", ErrorCode.BAD_ARGUMENT);
        values[i] =
            values[i] == null
                ? null
                : schema.type(schema.position(given.text(1))).family().convert(values[i]);
      }
      Arguments canonical = Arguments.of(values);
      for (int i = firstValue; !ordered && i < values.length; i++) {
        canonical = canonical.unordered(i);
      }
      return canonical;
    }

    @Override
    public Optional<Schema> schema(Arguments arguments) {
      return Optional.of(schemaOf.get(arguments.text(0))).filter(unused -> schemas);
    }

    @Override
    public Optional<Filter> filter(Arguments arguments) {
      return filters ? Optional.of(spoilFilter.apply(filter.apply(arguments))) : Optional.empty();
    }

    @Override
    public Optional<Cost> estimate(Arguments arguments, Hints given) {
      estimated.incrementAndGet();
      long rows = rows(arguments, given).size();
      return Optional.of(new Cost(roundTripMillis, rows * millisPerRow, rows))
          .filter(unused -> estimates);
    }

    @Override
    public Optional<Object> batchGroup(Arguments arguments) {
      return batches ? Optional.of(arguments.text(0)) : Optional.empty();
    }

    @Override
    public void read(Call call) {
      trips.add(signature.name() + call.arguments());
      emit(call);
    }

    @Override
    public void readBatch(List<Call> calls) {
      trips.add(signature.name() + " x" + calls.size());
      calls.forEach(this::emit);
    }

    private void emit(Call call) {
      hints.add(call.hints());
      beforeRead.accept(call);
      for (Row row : rows(call.arguments(), call.hints())) {
        Object[] values = new Object[row.schema().size()];
        Arrays.setAll(
            values, i -> call.hints().needs(row.schema().names().get(i)) ? row.get(i) : null);
        call.emit(Row.of(row.schema(), values));
      }
      afterRead.accept(call);
    }

    private List<Row> rows(Arguments arguments, Hints given) {
      return found.computeIfAbsent(
          List.of(this, arguments, given.comparisons(), given.keys()),
          key -> scan(arguments, given).toList());
    }

    private Stream<Row> scan(Arguments arguments, Hints given) {
      return rowsOf.get(arguments.text(0)).stream()
          .filter(filter.apply(arguments)::test)
          .filter(row -> given.comparisons().stream().allMatch(comparison -> comparison.test(row)))
          .filter(
              row ->
                  given.keys().entrySet().stream()
                      .allMatch(keys -> isAmong(row.get(keys.getKey()), keys.getValue())));
    }
  }

  private static boolean isAmong(Object value, List<Object> keys) {
    return keys.stream().anyMatch(key -> Operator.EQUAL.test(value, key));
  }
}
