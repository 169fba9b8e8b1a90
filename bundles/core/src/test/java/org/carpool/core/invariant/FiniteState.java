package org.carpool.core.invariant;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.stream.Stream;
import org.carpool.core.syntax.Condition;
import org.carpool.core.syntax.Expression;
import org.carpool.core.syntax.Invariant;
import org.carpool.core.syntax.Term;

/**
 * A random state that satisfies some invariants over lone calls. Its values are of two families,
 * with gaps between none of the numbers and one text that is unordered. Some calls are invalid.
 */
final class FiniteState {
  private static final String UNORDERED = "u";
  private static final List<Object> VALUES = List.of(0L, 1L, 2L, "a", "b", UNORDERED);
  private static final int MAX_ASSIGNMENTS = 1296;
  private static final int COMMON_ROWS = 8;

  private final Random random;
  private final Map<List<Object>, Optional<BitSet>> calls = new HashMap<>();

  FiniteState(List<Invariant> invariants, Random random) {
    this.random = random;
    List<Runnable> repairs = new ArrayList<>();
    for (Invariant invariant : invariants) {
      for (Map<String, Object> values : assignments(invariant, List.of())) {
        repairs.add(() -> include(invariant.right(), rows(invariant.left(), values), values));
        if (invariant.relation() == Invariant.Relation.EQUAL) {
          repairs.add(() -> include(invariant.left(), rows(invariant.right(), values), values));
        }
      }
    }
    for (int before = -1; before != size(); ) {
      before = size();
      repairs.forEach(Runnable::run);
    }
  }

  private int size() {
    return calls.values().stream().flatMap(Optional::stream).mapToInt(BitSet::cardinality).sum();
  }

  /** Values at which an invariant is false, though its calls and its middle calls are valid. */
  Optional<Map<String, Object>> counterexample(Invariant invariant, List<Term.Invocation> through) {
    return assignments(invariant, through).stream()
        .filter(
            values -> {
              BitSet left = rows(invariant.left(), values);
              BitSet right = rows(invariant.right(), values);
              if (invariant.relation() == Invariant.Relation.SUBSET) {
                left.or(right);
              }
              return !left.equals(right);
            })
        .findFirst();
  }

  /** All the assignments that meet the condition, or a sample if there are too many. */
  private List<Map<String, Object>> assignments(
      Invariant invariant, List<Term.Invocation> through) {
    List<String> variables = List.copyOf(Variables.base(invariant));
    List<List<Condition.Atom>> cases = invariant.condition().disjuncts();
    List<Term.Invocation> needed = Stream.concat(invariant.calls(), through.stream()).toList();
    long count = (long) Math.pow(VALUES.size(), variables.size());
    List<Map<String, Object>> found = new ArrayList<>();
    for (long i = 0; i < Math.min(count, MAX_ASSIGNMENTS); i++) {
      long digits = count > MAX_ASSIGNMENTS ? random.nextLong(count) : i;
      Map<String, Object> values = new HashMap<>();
      for (String variable : variables) {
        values.put(variable, VALUES.get((int) (digits % VALUES.size())));
        digits /= VALUES.size();
      }
      if (cases.stream().anyMatch(atoms -> atoms.stream().allMatch(atom -> holds(atom, values)))
          && needed.stream().allMatch(call -> call(call, values).isPresent())) {
        found.add(values);
      }
    }
    return found;
  }

  private static boolean holds(Condition.Atom atom, Map<String, Object> values) {
    Object left = value(atom.left(), values);
    Object right = value(atom.right(), values);
    boolean compare =
        left.equals(right)
            || (left.getClass() == right.getClass()
                && !left.equals(UNORDERED)
                && !right.equals(UNORDERED));
    return compare && atom.operator().test(left, right);
  }

  private static Object value(Term term, Map<String, Object> values) {
    return term instanceof Term.Constant constant
        ? constant.value()
        : requireNonNull(values.get(term.toString()));
  }

  /** Each valid call starts with a row of its own, so nothing is contained by chance. */
  private Optional<BitSet> call(Term.Invocation call, Map<String, Object> values) {
    List<Object> key = new ArrayList<>(List.of(call.source(), call.function()));
    call.arguments().forEach(term -> key.add(value(term, values)));
    BitSet rows = new BitSet();
    rows.set(COMMON_ROWS + calls.size());
    return calls.computeIfAbsent(
        key,
        unused -> {
          rows.set(random.nextInt(COMMON_ROWS));
          return random.nextInt(10) == 0 ? Optional.empty() : Optional.of(rows);
        });
  }

  private BitSet stored(Expression lone, Map<String, Object> values) {
    return call(((Expression.Conjunction) lone).simpleCall().orElseThrow(), values).orElseThrow();
  }

  private BitSet rows(Expression expression, Map<String, Object> values) {
    BitSet rows = new BitSet();
    if (expression instanceof Expression.Union union) {
      rows.or(rows(union.left(), values));
      rows.or(rows(union.right(), values));
    } else if (expression instanceof Expression.Intersection both) {
      rows.or(rows(both.left(), values));
      rows.and(rows(both.right(), values));
    } else {
      rows.or(stored(expression, values));
    }
    return rows;
  }

  private void include(Expression expression, BitSet rows, Map<String, Object> values) {
    if (expression instanceof Expression.Union union) {
      rows.andNot(rows(expression, values));
      include(random.nextBoolean() ? union.left() : union.right(), rows, values);
    } else if (expression instanceof Expression.Intersection both) {
      include(both.left(), (BitSet) rows.clone(), values);
      include(both.right(), rows, values);
    } else {
      stored(expression, values).or(rows);
    }
  }
}
