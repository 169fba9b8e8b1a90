package org.carpool.core.execute;

import static java.util.Objects.requireNonNull;

import java.util.Map;
import java.util.stream.IntStream;
import org.carpool.api.CarpoolException;
import org.carpool.api.ErrorCode;
import org.carpool.api.Operator;
import org.carpool.api.Schema;
import org.carpool.api.TextOrder;
import org.carpool.api.Type;
import org.carpool.api.Values;
import org.carpool.api.source.Comparison;
import org.carpool.core.cceg.Operand;
import org.carpool.core.cceg.Program;
import org.carpool.core.syntax.Fault;
import org.carpool.core.syntax.Term;
import org.jspecify.annotations.Nullable;

/**
 * Finds unknown fields and mismatched types before any comparison is evaluated.
 *
 * <p>An error that came up while comparing would depend on the order of joins, on indexes and on
 * pushdown, and so on the rest of the batch. Instead an operand has the type that its call's schema
 * states, or else the types seen in the request's own rows of that call, and a test is an error if
 * any two of its sides' types do not compare. What passes here can be evaluated in any order.
 */
final class Typing {
  private static final Type[] TYPES = Type.values();
  private static final int TEXT = bit(Type.TEXT);
  private static final int MOMENT = bit(Type.TIMESTAMP);

  private final Prepared prepared;

  /** The value of each fixed operand. */
  final @Nullable Object[] fixed;

  /** For each operand, a bit for each family that its values may have; none while unknown. */
  private final int[] families;

  /** For each operand, the order that its text has in place of the usual; null while none has. */
  private @Nullable TextOrder @Nullable [] orders;

  Typing(Prepared prepared, Map<String, @Nullable Object> parameters) {
    this.prepared = prepared;
    fixed = new Object[prepared.operands.length];
    families = new int[fixed.length];
    for (int i = 0; i < fixed.length; i++) {
      Operand operand = prepared.operands[i];
      if (operand.isFixed()) {
        Object base = base(operand.base(), parameters);
        fixed[i] = operand.fields().isEmpty() ? base : read(i, base);
      }
    }
  }

  private static @Nullable Object base(Term term, Map<String, @Nullable Object> parameters) {
    if (!(term instanceof Term.Parameter parameter)) {
      return ((Term.Constant) term).value();
    }
    Object value = parameters.get(parameter.name());
    if (value == null && !parameters.containsKey(parameter.name())) {
      throw new Fault(
          ErrorCode.BAD_ARGUMENT, term.position(), "no value was given for the parameter " + term);
    }
    return value;
  }

  @SuppressWarnings("EnumOrdinal") // The bits never leave this class.
  private static int bit(Type type) {
    return type == Type.ANY ? 0 : 1 << type.family().ordinal();
  }

  private int families(int operand) {
    return prepared.operands[operand].isFixed() ? bit(Type.of(fixed[operand])) : families[operand];
  }

  private @Nullable Object read(int operand, @Nullable Object row) {
    try {
      return prepared.paths[operand].read(row);
    } catch (CarpoolException e) {
      throw prepared.fault(operand, e);
    }
  }

  /** Types a slot's operands by its schema, and says whether that settled them all. */
  boolean declare(int slot, Schema schema) {
    boolean settled = true;
    for (int operand : prepared.operandsOf[slot]) {
      try {
        families[operand] = bit(prepared.paths[operand].type(schema));
        if (families[operand] == TEXT) {
          prepared.paths[operand].order(schema).ifPresent(order -> setOrder(operand, order));
        }
      } catch (CarpoolException e) {
        throw prepared.fault(operand, e);
      }
      settled &= families[operand] != 0;
    }
    return settled;
  }

  /** Types the operands that no schema did, by a slot's rows. */
  void observe(int slot, Tuples rows) {
    for (int operand : prepared.operandsOf[slot]) {
      if (families[operand] == 0) {
        @Nullable Object[] column = rows.column(slot);
        for (int i = 0; i < rows.size; i++) {
          Object value = read(operand, column[i]);
          families[operand] |= bit(Type.of(value));
          if (value instanceof String) {
            prepared.paths[operand].order(column[i]).ifPresent(order -> setOrder(operand, order));
          }
        }
      }
    }
  }

  /** Notes that a slot's values are text with an order of its own. */
  void order(int slot, TextOrder order) {
    for (int operand : prepared.operandsOf[slot]) {
      setOrder(operand, order);
    }
  }

  private void setOrder(int operand, TextOrder order) {
    orders = orders == null ? new TextOrder[fixed.length] : orders;
    orders[operand] = order;
  }

  /** The order by which a test compares text; null if it is that of code points. */
  private @Nullable TextOrder orderOf(Program.Test test) {
    Operator operator = test.operator();
    if (orders == null || operator == null || operator.appliesTo(Type.RECORD)) {
      return null;
    }
    return orders[test.left()] != null ? orders[test.left()] : orders[test.right()];
  }

  /** Applies a checked test that has an operator to the values of its sides. */
  boolean compare(Program.Test test, @Nullable Object left, @Nullable Object right) {
    Operator operator = requireNonNull(test.operator());
    TextOrder order = orderOf(test);
    return (order != null && left instanceof String one && right instanceof String other)
        ? operator.accepts(Values.compare(order.key(one), order.key(other)))
        : operator.test(left, right);
  }

  static String unknownOrder(TextOrder order) {
    return "only their source can order values of the type "
        + order
        + ". Compare them inside its call";
  }

  private void checkOrder(Program.Test test, TextOrder order) {
    for (int operand : new int[] {test.left(), test.right()}) {
      try {
        if (!order.isKnown()) {
          throw CarpoolException.badArgument(unknownOrder(order));
        } else if (fixed[operand] instanceof String text) {
          order.key(text);
        } else if ((families(operand) & TEXT) != 0
            && !order.equals(requireNonNull(orders)[operand])) {
          throw CarpoolException.badArgument(
              "it is not of the type "
                  + order
                  + ", so "
                  + test.operator()
                  + " cannot compare it with one");
        }
      } catch (CarpoolException e) {
        throw prepared.fault(
            operand, new CarpoolException(ErrorCode.TYPE_MISMATCH, e.getMessage()));
      }
    }
  }

  /** Whether both sides of a test are known to be of one family, which its operator takes. */
  boolean isPlain(Program.Test test) {
    int left = families(test.left());
    Operator operator = test.operator();
    return operator == null
        || (Integer.bitCount(left) == 1
            && left == families(test.right())
            && orderOf(test) == null
            && operator.appliesTo(TYPES[Integer.numberOfTrailingZeros(left)]));
  }

  /**
   * A test of a declared field against a fixed value, as a comparison that can be indexed and
   * pushed down; null if it has to be evaluated as any other.
   */
  @Nullable Comparison restriction(Program.Test test, Schema schema) {
    int field = prepared.side(test, test.slots());
    int constant = field == test.left() ? test.right() : test.left();
    if (families[field] == 0 || Values.isUnknown(fixed[constant])) {
      return null;
    }
    Object value = fixed[constant];
    if (!isPlain(test)) {
      check(test);
      if (families[field] != MOMENT) {
        return null;
      }
      value = moment(constant, value);
    }
    Operator operator = requireNonNull(test.operator());
    String name = schema.names().get(prepared.paths[field].position(schema));
    return new Comparison(name, field == test.left() ? operator : operator.flip(), value);
  }

  /**
   * Checks a test whose operands are typed.
   *
   * @return whether it reads text as dates; its sides then have to pass {@link #requireDates}
   */
  boolean check(Program.Test test) {
    Operator operator = test.operator();
    if (operator == null || isPlain(test)) {
      return false;
    }
    TextOrder order = orderOf(test);
    if (order != null) {
      checkOrder(test, order);
    }
    boolean readsDates = false;
    for (int lefts = families(test.left()); lefts != 0; lefts &= lefts - 1) {
      for (int rights = families(test.right()); rights != 0; rights &= rights - 1) {
        Type left = TYPES[Integer.numberOfTrailingZeros(lefts)];
        Type right = TYPES[Integer.numberOfTrailingZeros(rights)];
        if ((bit(left) | bit(right)) == (TEXT | MOMENT)) {
          readsDates = true;
        } else if (left != right || !operator.appliesTo(left)) {
          throw mismatch(test, left, right);
        }
      }
    }
    return readsDates;
  }

  /**
   * Checks that each text among an operand's values is a date; the least one that is not is told.
   */
  void requireDates(int operand, Tuples tuples) {
    IntStream.range(0, tuples.size)
        .mapToObj(place -> value(operand, tuples, place))
        .filter(String.class::isInstance)
        .distinct()
        .sorted()
        .forEach(text -> moment(operand, text));
  }

  /** Text as a timestamp; any other value as it is. */
  @Nullable Object moment(int operand, @Nullable Object value) {
    try {
      return value instanceof String ? Type.TIMESTAMP.convert(value) : value;
    } catch (CarpoolException e) {
      throw new Fault(
          ErrorCode.TYPE_MISMATCH, prepared.operands[operand].term().position(), e.getMessage());
    }
  }

  private Fault mismatch(Program.Test test, Type left, Type right) {
    Operand first = prepared.operands[test.left()];
    return new Fault(
        ErrorCode.TYPE_MISMATCH,
        first.term().position(),
        "%s cannot compare %s, %s, with %s, %s"
            .formatted(
                test.operator(),
                first,
                phrase(left),
                prepared.operands[test.right()],
                phrase(right)));
  }

  private static String phrase(Type family) {
    return family == Type.TIMESTAMP ? "a date or timestamp" : family.phrase();
  }

  /** The value of an operand in one of some tuples. */
  @Nullable Object value(int operand, Tuples tuples, int place) {
    int slot = prepared.operands[operand].slot();
    return slot < 0 ? fixed[operand] : prepared.paths[operand].read(tuples.column(slot)[place]);
  }
}
