package org.carpool.core.catalog;

import static java.util.Objects.requireNonNull;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.BinaryOperator;
import java.util.function.Function;
import org.carpool.api.Bag;
import org.carpool.api.CarpoolException;
import org.carpool.api.ErrorCode;
import org.carpool.api.Operator;
import org.carpool.api.TextOrder;
import org.carpool.api.Type;
import org.carpool.api.Values;
import org.carpool.api.source.Arguments;
import org.carpool.api.source.Call;
import org.carpool.api.source.CodeCall;
import org.carpool.api.source.Premise;
import org.carpool.api.source.Read;
import org.carpool.api.source.Signature;
import org.carpool.api.source.Source;
import org.carpool.core.commonality.GroundCall;
import org.jspecify.annotations.Nullable;

/**
 * The source {@code ag}: the paper's arithmetic, and aggregates over a set. Sums are exact, so they
 * do not depend on the order of the rows. Aggregates skip nulls; over nothing, a count or sum is 0,
 * and the others have no row.
 */
public final class Builtins implements Source {
  public static final String NAME = "ag";

  /** The source, for those who need it outside a {@link Catalog}. */
  public Builtins() {}

  static LiveSource open() {
    return new LiveSource(
        NAME,
        "org.carpool.core",
        new Builtins(),
        Runtime.getRuntime().availableProcessors() + 2,
        0);
  }

  @Override
  public List<CodeCall> calls() {
    return List.of(
        arithmetic("addition", Builtins::add),
        arithmetic("subtraction", (x, y) -> add(x, negate(y))),
        sign("ge_0", Operator.GREATER),
        sign("geq_0", Operator.AT_LEAST),
        new Builtin(
            Signature.of("count").with("Set", Type.SET), arguments -> (long) set(arguments).size()),
        aggregate("sum", Builtins::sum),
        extreme("min", Operator.LESS),
        extreme("max", Operator.GREATER),
        aggregate("avg", Builtins::average));
  }

  private static Builtin arithmetic(String name, BinaryOperator<Number> operation) {
    return new Builtin(
        Signature.of(name).with("X", Type.DECIMAL).with("Y", Type.DECIMAL),
        arguments -> operation.apply(arguments.number(0), arguments.number(1)));
  }

  private static Builtin sign(String name, Operator operator) {
    return new Builtin(
        Signature.of(name).with("X", Type.DECIMAL),
        arguments -> operator.test(arguments.get(0), 0L) ? 1L : 0L);
  }

  private static Builtin aggregate(String name, Function<List<Object>, @Nullable Object> fold) {
    return new Builtin(
        overField(name), arguments -> fold.apply(column(set(arguments), arguments.text(1))));
  }

  private static Signature overField(String name) {
    return Signature.of(name).with("Set", Type.SET).with("Field", Type.TEXT);
  }

  private static Builtin extreme(String name, Operator beats) {
    return new Builtin(
        overField(name),
        arguments -> {
          List<Object> values = column(set(arguments), arguments.text(1));
          return orderOfField(arguments)
              .map(order -> values.isEmpty() ? null : extreme(values, beats, order))
              .orElseGet(() -> extreme(values, beats));
        });
  }

  /** The order that the results of calls of one function inherit from the fields they are from. */
  public static @Nullable TextOrder orderOfResults(List<GroundCall> calls) {
    TextOrder order = null;
    boolean first = true;
    for (GroundCall call : calls) {
      if (call.arguments().premise() instanceof Ordered field) {
        order = first ? field.order() : MixedOrder.of(order, field.order());
        first = false;
      }
    }
    return order;
  }

  /** Keeps the calls of min and max apart whose sets are equal as text, but ordered differently. */
  private record Ordered(@Nullable TextOrder order) implements Premise {
    @Override
    public boolean holds() {
      return true;
    }
  }

  private static Optional<TextOrder> orderOfField(Arguments arguments) {
    Bag set = set(arguments);
    return set.size() == 0
        ? Optional.empty()
        : new FieldPath(List.of(arguments.text(1))).order(set.elements().get(0));
  }

  private static Bag set(Arguments arguments) {
    return (Bag) requireNonNull(arguments.get(0));
  }

  private static List<Object> column(Bag set, String field) {
    List<Object> values = new ArrayList<>(set.size());
    FieldPath path = new FieldPath(List.of(field));
    for (Object element : set.elements()) {
      try {
        Object value = path.read(element);
        if (value != null) {
          values.add(value);
        }
      } catch (CarpoolException e) {
        throw new CarpoolException(ErrorCode.BAD_ARGUMENT, e.getMessage(), e);
      }
    }
    return values;
  }

  private static Number add(Number x, Number y) {
    if (x instanceof Long
        && y instanceof Long
        && Math.abs(x.doubleValue() + y.doubleValue()) < 1e18) {
      return x.longValue() + y.longValue();
    }
    BigDecimal left = Values.decimal(x);
    BigDecimal right = Values.decimal(y);
    if (left != null && right != null) {
      return left.add(right);
    }
    return (left != null ? 0 : x.doubleValue()) + (right != null ? 0 : y.doubleValue());
  }

  private static Number negate(Number number) {
    BigDecimal exact = Values.decimal(number);
    return exact == null ? (Number) (-number.doubleValue()) : exact.negate();
  }

  private static Number sum(List<Object> values) {
    Number sum = 0L;
    for (Object value : values) {
      if (!(value instanceof Number number)) {
        throw new CarpoolException(
            ErrorCode.TYPE_MISMATCH, "only numbers can be added, and the field holds others");
      }
      sum = add(sum, number);
    }
    return sum;
  }

  private static @Nullable Object average(List<Object> values) {
    Number sum = sum(values);
    BigDecimal exact = Values.decimal(sum);
    if (values.isEmpty() || exact == null) {
      return values.isEmpty() ? null : sum;
    }
    return exact.divide(BigDecimal.valueOf(values.size()), MathContext.DECIMAL128);
  }

  private static @Nullable Object extreme(List<Object> values, Operator beats) {
    Object best = null;
    for (Object value : values) {
      if (!Values.isUnknown(value) && (best == null || beats.test(value, best))) {
        best = value;
      }
    }
    return best;
  }

  /** Of two spellings of one value, the text decides, so that the order of the rows does not. */
  private static Object extreme(List<Object> values, Operator beats, TextOrder order) {
    if (!order.isKnown()) {
      throw new CarpoolException(ErrorCode.TYPE_MISMATCH, unknownOrder(order));
    }
    String best = (String) values.get(0);
    Object bestKey = order.key(best);
    for (Object value : values) {
      Object key = order.key((String) value);
      int rank = Values.compare(key, bestKey);
      if (beats.accepts(rank == 0 ? Values.compare(value, best) : rank)) {
        best = (String) value;
        bestKey = key;
      }
    }
    return best;
  }

  /** Why text of some type cannot be ordered here. */
  public static String unknownOrder(TextOrder order) {
    return order == MixedOrder.INSTANCE
        ? "its values come from fields of different types, which have no order in common"
        : "only their source can order values of the type "
            + order
            + ". Compare them inside its call";
  }

  /**
   * A function with at most one row. Its calls travel together, as each is too small for a task.
   */
  private record Builtin(Signature signature, Function<Arguments, @Nullable Object> function)
      implements Read {
    @Override
    public Arguments canonical(Arguments arguments) {
      boolean orders =
          List.of("min", "max").contains(signature.name()) && set(arguments).size() > 0;
      return orders
          ? arguments.under(new Ordered(orderOfField(arguments).orElse(null)))
          : arguments;
    }

    @Override
    public void read(Call call) {
      try {
        Object value = function.apply(call.arguments());
        if (value != null) {
          call.emit(value instanceof BigDecimal ? Type.DECIMAL.convert(value) : value);
        }
      } catch (CarpoolException e) {
        call.fail(e);
      }
    }

    @Override
    public Optional<Object> batchGroup(Arguments arguments) {
      return Optional.of(this.signature.name());
    }
  }
}
