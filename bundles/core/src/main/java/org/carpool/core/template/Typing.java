package org.carpool.core.template;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.carpool.api.CarpoolException;
import org.carpool.api.ErrorCode;
import org.carpool.api.Operator;
import org.carpool.api.Schema;
import org.carpool.api.TextOrder;
import org.carpool.api.Type;
import org.carpool.api.Values;
import org.carpool.api.source.Comparison;
import org.carpool.core.catalog.Builtins;
import org.carpool.core.catalog.MixedOrder;
import org.carpool.core.cceg.Program;
import org.carpool.core.merge.Need;
import org.jspecify.annotations.Nullable;

/**
 * Finds unknown fields and mismatched types before any comparison is evaluated. Requests share one
 * only while each would have just this one alone.
 *
 * <p>An error that came up while comparing would depend on the order of joins, on indexes and on
 * pushdown, and so on the rest of the batch. Instead an operand has the type that its call's schema
 * states, or else the types seen in the request's own rows of that call, and a test is an error if
 * any two of its sides' types do not compare. What passes here can be evaluated in any order.
 */
public final class Typing {
  private static final Type[] TYPES = Type.values();
  private static final int TEXT = bit(Type.TEXT);
  private static final int MOMENT = bit(Type.TIMESTAMP);

  private final Template template;

  /** For each operand, a bit for each family that its values may have; none while unknown. */
  private final int[] families;

  /** For each operand, the order that its text has in place of the usual. */
  private final @Nullable TextOrder[] orders;

  /** For each test, whether it is part of a need, which selections apply. */
  private final boolean[] restrictions;

  /** The slots whose schemas give the types of all their operands. */
  private long declared;

  /** Types the fixed values of a request. */
  public Typing(Template template, @Nullable Object[] fixed) {
    this.template = template;
    families = new int[fixed.length];
    orders = new TextOrder[fixed.length];
    restrictions = new boolean[template.tests()];
    for (int operand : template.testedOperands) {
      families[operand] = bit(Type.of(fixed[operand]));
    }
  }

  public Typing(Typing original) {
    template = original.template;
    families = original.families.clone();
    orders = original.orders.clone();
    restrictions = original.restrictions.clone();
    declared = original.declared;
  }

  /** Equal for the fixed values of requests that can share a typing. */
  public static Object kindOf(Template template, @Nullable Object[] fixed) {
    if (template.testedOperands.length == 0) {
      return "";
    }
    char[] kinds = new char[template.testedOperands.length];
    for (int i = 0; i < kinds.length; i++) {
      Object value = fixed[template.testedOperands[i]];
      kinds[i] = (char) (2 * bit(Type.of(value)) + (Values.isUnknown(value) ? 1 : 0));
    }
    return new String(kinds);
  }

  @SuppressWarnings("EnumOrdinal") // The bits never leave this class.
  private static int bit(Type type) {
    return type == Type.ANY ? 0 : 1 << type.family().ordinal();
  }

  /**
   * Types a slot's operands by its schema.
   *
   * @param fixed the fixed values of each request
   * @return what each request needs of the slot's rows
   */
  public Need[] declare(int slot, Schema schema, @Nullable Object[][] fixed) {
    boolean settled = true;
    for (int operand : template.operandsOf[slot]) {
      try {
        families[operand] = bit(template.path(operand).type(schema));
        if (families[operand] == TEXT) {
          orders[operand] = template.path(operand).order(schema).orElse(null);
        }
      } catch (CarpoolException e) {
        throw Flaw.ofOperand(operand, e.code(), e.getMessage());
      }
      settled &= families[operand] != 0;
    }
    declared |= settled ? 1L << slot : 0;
    List<Restriction> found = new ArrayList<>(0);
    for (int test : template.restrictionsOf[slot]) {
      Restriction restriction = restriction(template.test(test), schema, fixed);
      if (restriction != null) {
        found.add(restriction);
        restrictions[test] = true;
      }
    }
    return needs(template.step(slot).fields(), found, fixed);
  }

  private static Need[] needs(
      @Nullable List<String> fields, List<Restriction> found, @Nullable Object[][] fixed) {
    Need[] needs = new Need[fixed.length];
    if (found.isEmpty()) {
      Arrays.fill(needs, new Need(fields, List.of(), Map.of()));
      return needs;
    }
    for (int member = 0; member < needs.length; member++) {
      List<Comparison> comparisons = new ArrayList<>(found.size());
      for (Restriction restriction : found) {
        comparisons.add(restriction.with(fixed[member]));
      }
      needs[member] = new Need(fields, comparisons, Map.of());
    }
    return needs;
  }

  /** Null if the test has to be evaluated as any other. */
  private @Nullable Restriction restriction(
      Program.Test test, Schema schema, @Nullable Object[][] fixed) {
    int field = template.side(test, test.slots());
    int constant = field == test.left() ? test.right() : test.left();
    if (families[field] == 0 || Values.isUnknown(fixed[0][constant])) {
      return null;
    }
    boolean asMoment = !isPlain(test);
    if (asMoment) {
      check(test, fixed);
      if (families[field] != MOMENT) {
        return null;
      }
      // Of two bad tests, the first is told.
      moment(constant, fixed[0][constant]);
    }
    Operator operator = requireNonNull(test.operator());
    String name = schema.names().get(template.path(field).position(schema));
    return new Restriction(
        name, field == test.left() ? operator : operator.flip(), constant, asMoment);
  }

  public boolean isDeclared(long slots) {
    return (declared & slots) == slots;
  }

  public boolean isRestriction(int test) {
    return restrictions[test];
  }

  /** What one request's rows show of an operand. */
  public record Observation(int operand, int families, @Nullable TextOrder order) {}

  /** Looks at one request's rows of a slot, for the operands that no schema has typed. */
  public List<Observation> observe(int slot, @Nullable Object[] rows, int from, int to) {
    List<Observation> seen = new ArrayList<>(2);
    for (int operand : template.operandsOf[slot]) {
      if (families[operand] == 0) {
        int bits = 0;
        TextOrder order = orders[operand];
        for (int i = from; i < to; i++) {
          Object value = template.read(operand, rows[i]);
          if (value instanceof String) {
            TextOrder own = template.path(operand).order(rows[i]).orElse(orders[operand]);
            order = (bits & TEXT) == 0 ? own : MixedOrder.of(order, own);
          }
          bits |= bit(Type.of(value));
        }
        seen.add(new Observation(operand, bits, order));
      }
    }
    return seen;
  }

  public void learn(Observation seen) {
    families[seen.operand()] = seen.families();
    orders[seen.operand()] = seen.order();
  }

  /** Notes that a slot's values are text with an order of its own. */
  public void order(int slot, TextOrder order) {
    for (int operand : template.operandsOf[slot]) {
      orders[operand] = order;
    }
  }

  /** The order by which a test compares text; null if it is that of code points. */
  private @Nullable TextOrder orderOf(Program.Test test) {
    TextOrder order = orders[test.left()] != null ? orders[test.left()] : orders[test.right()];
    Operator operator = test.operator();
    return order == null || operator == null || operator.appliesTo(Type.RECORD) ? null : order;
  }

  /** Applies a checked test to the values of its sides. */
  public boolean holds(Program.Test test, @Nullable Object left, @Nullable Object right) {
    Operator operator = test.operator();
    if (operator == null) {
      return (left == null) == test.wantsNull();
    }
    TextOrder order = orderOf(test);
    return (order != null && left instanceof String one && right instanceof String other)
        ? operator.accepts(Values.compare(order.key(one), order.key(other)))
        : operator.test(left, right);
  }

  /** Whether both sides of a test are known to be of one family, which its operator takes. */
  public boolean isPlain(Program.Test test) {
    int left = families[test.left()];
    Operator operator = test.operator();
    return operator == null
        || (Integer.bitCount(left) == 1
            && left == families[test.right()]
            && orderOf(test) == null
            && operator.appliesTo(TYPES[Integer.numberOfTrailingZeros(left)]));
  }

  /** Whether a test may meet text on one side and a date on the other. */
  public boolean readsDates(Program.Test test) {
    int left = families[test.left()];
    int right = families[test.right()];
    return test.operator() != null
        && (((left & TEXT) != 0 && (right & MOMENT) != 0)
            || ((left & MOMENT) != 0 && (right & TEXT) != 0));
  }

  /** Checks a test whose operands are typed, for requests with the given fixed values. */
  public void check(Program.Test test, @Nullable Object[][] fixed) {
    Operator operator = test.operator();
    if (operator == null || isPlain(test)) {
      return;
    }
    TextOrder order = orderOf(test);
    for (int member = 0; order != null && member < fixed.length; member++) {
      checkOrder(test, test.left(), order, fixed[member]);
      checkOrder(test, test.right(), order, fixed[member]);
    }
    for (int lefts = families[test.left()]; lefts != 0; lefts &= lefts - 1) {
      for (int rights = families[test.right()]; rights != 0; rights &= rights - 1) {
        Type left = TYPES[Integer.numberOfTrailingZeros(lefts)];
        Type right = TYPES[Integer.numberOfTrailingZeros(rights)];
        if ((bit(left) | bit(right)) != (TEXT | MOMENT)
            && (left != right || !operator.appliesTo(left))) {
          throw mismatch(test, left, right);
        }
      }
    }
  }

  private void checkOrder(
      Program.Test test, int operand, TextOrder order, @Nullable Object[] fixed) {
    try {
      if (!order.isKnown()) {
        throw CarpoolException.badArgument(Builtins.unknownOrder(order));
      } else if (fixed[operand] instanceof String text) {
        order.key(text);
      } else if ((families[operand] & TEXT) != 0 && !order.equals(orders[operand])) {
        throw CarpoolException.badArgument(
            "it is not of the type %s, so %s cannot compare it with one"
                .formatted(order, test.operator()));
      }
    } catch (CarpoolException e) {
      throw Flaw.ofOperand(operand, ErrorCode.TYPE_MISMATCH, e.getMessage());
    }
  }

  /** An operand's text as a timestamp; any other value as it is. */
  public static @Nullable Object moment(int operand, @Nullable Object value) {
    try {
      return value instanceof String ? Type.TIMESTAMP.convert(value) : value;
    } catch (CarpoolException e) {
      throw Flaw.at(operand, ErrorCode.TYPE_MISMATCH, own -> e.getMessage());
    }
  }

  private static Flaw mismatch(Program.Test test, Type left, Type right) {
    return Flaw.at(
        test.left(),
        ErrorCode.TYPE_MISMATCH,
        own ->
            "%s cannot compare %s, %s, with %s, %s"
                .formatted(
                    test.operator(),
                    own.operands().get(test.left()),
                    phrase(left),
                    own.operands().get(test.right()),
                    phrase(right)));
  }

  private static String phrase(Type family) {
    return family == Type.TIMESTAMP ? "a date or timestamp" : family.phrase();
  }
}
