package org.carpool.core.invariant.check;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.Set;
import java.util.stream.Stream;
import org.carpool.api.CarpoolException;
import org.carpool.api.Operator;
import org.carpool.api.Row;
import org.carpool.api.Schema;
import org.carpool.api.Type;
import org.carpool.api.Values;
import org.carpool.api.source.Arguments;
import org.carpool.core.syntax.Condition;
import org.carpool.core.syntax.Term;
import org.jspecify.annotations.Nullable;

/**
 * Proposes values for the base variables of an ordinary invariant. They come from the reads'
 * samples, from the rows of earlier trials, and from at and beside the bounds of the condition.
 */
final class DrawValues {
  private static final int TRIES_PER_VARIABLE = 16;
  private static final int MAX_LEARNED = 256;
  private static final int ROWS_LEARNED_PER_CALL = 3;
  private static final List<Object> PLAIN_NUMBERS = List.of(-1L, 0L, 1L, 2L, 3L, 5L, 10L, 100L);

  private final List<Condition.Atom> atoms;
  private final Set<String> base;
  private final Set<String> compared = new LinkedHashSet<>();
  private final List<Sampled> calls;
  private final Random random;
  private final List<Object> learned = new ArrayList<>();

  /** A call of the invariant, its parameters, and the samples of its read. */
  record Sampled(Term.Invocation call, Schema parameters, List<Arguments> samples) {}

  DrawValues(List<Condition.Atom> atoms, Set<String> base, List<Sampled> calls, Random random) {
    this.atoms = atoms;
    this.base = base;
    this.calls = new ArrayList<>(calls);
    this.random = random;
    for (Condition.Atom atom : atoms) {
      Stream.concat(atom.left().variables(), atom.right().variables())
          .forEach(variable -> compared.add(variable.root()));
    }
  }

  /** Remembers some real values from the rows of a call. */
  void learn(List<@Nullable Object> rows) {
    for (int i = 0; i < Math.min(rows.size(), ROWS_LEARNED_PER_CALL); i++) {
      Object row = rows.get(random.nextInt(rows.size()));
      Object value =
          row instanceof Row record && record.schema().size() > 0
              ? record.get(random.nextInt(record.schema().size()))
              : row;
      if (value != null && learned.size() < MAX_LEARNED) {
        learned.add(value);
      }
    }
  }

  /**
   * Draws a value for each base variable. It is likely, not sure, that they meet the condition.
   *
   * @throws CarpoolException if nothing tells what values a variable takes
   */
  Map<String, Object> draw() {
    Map<String, Object> values = new HashMap<>();
    Map<String, List<Object>> pools = new HashMap<>();
    base.forEach(variable -> pools.put(variable, new ArrayList<>()));
    Collections.shuffle(calls, random);
    calls.forEach(call -> sample(call, values, pools));
    for (String variable : base) {
      if (!values.containsKey(variable)) {
        List<Object> pool = requireNonNull(pools.get(variable));
        pool.addAll(guesses(variable, values));
        values.put(variable, pick(pool));
      }
    }
    if (!base.isEmpty() && random.nextInt(3) == 0) {
      String varied = pick(List.copyOf(base));
      values.put(varied, vary(requireNonNull(values.get(varied))));
    }
    List<String> open = new ArrayList<>(compared);
    Collections.shuffle(open, random);
    while (!open.isEmpty()) {
      String variable = open.remove(open.size() - 1);
      for (int tries = 0;
          tries < TRIES_PER_VARIABLE
              && ((tries == 0 && random.nextBoolean()) || !fits(variable, values, open));
          tries++) {
        values.put(variable, propose(variable, values, pools));
      }
    }
    return values;
  }

  /** Takes a sample that agrees with what is already fixed, as far as one does. */
  private void sample(
      Sampled sampled, Map<String, Object> values, Map<String, List<Object>> pools) {
    List<Term> terms = sampled.call().arguments();
    List<Arguments> fitting = sampled.samples();
    for (int i = 0; i < terms.size(); i++) {
      fitting =
          isCompared(terms.get(i)) ? fitting : narrow(fitting, i, valueOf(terms.get(i), values), 1);
    }
    if (fitting.isEmpty()) {
      return;
    }
    Arguments chosen = pick(fitting);
    List<Arguments> alike = sampled.samples();
    for (int i = 0; i < terms.size(); i++) {
      if (terms.get(i) instanceof Term.Variable variable && base.contains(variable.root())) {
        for (Arguments sample : alike) {
          Object value = sample.get(i);
          if (value != null) {
            requireNonNull(pools.get(variable.root())).add(value);
          }
        }
        Object value = chosen.get(i);
        if (value != null) {
          values.putIfAbsent(variable.root(), value);
        }
      }
      alike = isCompared(terms.get(i)) ? alike : narrow(alike, i, chosen.get(i), 2);
    }
  }

  private boolean isCompared(Term term) {
    return term instanceof Term.Variable variable && compared.contains(variable.root());
  }

  /** The samples with a value at a position, unless too few have it. */
  private static List<Arguments> narrow(
      List<Arguments> samples, int position, @Nullable Object value, int fewest) {
    List<Arguments> matching =
        samples.stream()
            .filter(sample -> value != null && Values.compare(sample.get(position), value) == 0)
            .toList();
    return matching.size() >= fewest ? matching : samples;
  }

  /** Values for a variable that no sample gives one. */
  private List<Object> guesses(String variable, Map<String, Object> values) {
    List<Object> guesses = new ArrayList<>(learned);
    partners(variable).stream()
        .map(partner -> valueOf(partner, values))
        .filter(Objects::nonNull)
        .forEach(guesses::add);
    Type type = Type.ANY;
    String function = null;
    for (Sampled sampled : calls) {
      int position = sampled.call().arguments().indexOf(new Term.Variable(variable));
      if (position >= 0) {
        type = sampled.parameters().type(position);
        function = sampled.call().source() + ":" + sampled.call().function();
      }
    }
    guesses.addAll(PLAIN_NUMBERS);
    guesses.add(true);
    Type wanted = type;
    guesses.removeIf(guess -> !wanted.admits(guess));
    if (guesses.isEmpty()) {
      throw CarpoolException.badArgument(
          "nothing tells what " + variable + " may be. Give " + function + " some samples()");
    }
    return guesses;
  }

  /** What the condition compares a variable with. */
  private List<Term> partners(String variable) {
    Term self = new Term.Variable(variable);
    List<Term> partners = new ArrayList<>();
    for (Condition.Atom atom : atoms) {
      if (atom.left().equals(self) || atom.right().equals(self)) {
        partners.add(atom.left().equals(self) ? atom.right() : atom.left());
      }
    }
    return partners;
  }

  private Object propose(
      String variable, Map<String, Object> values, Map<String, List<Object>> pools) {
    Term partner = pick(partners(variable));
    Object bound = requireNonNull(valueOf(partner, values));
    int kind = random.nextInt(6);
    if (kind < 2) {
      return kind == 0 ? bound : vary(bound);
    }
    List<Object> pool =
        pools.get(kind == 2 && partner instanceof Term.Variable other ? other.root() : variable);
    return pool == null || pool.isEmpty() ? vary(bound) : pick(pool);
  }

  private Object vary(Object value) {
    Type family = Type.of(value).family();
    List<Object> real =
        learned.stream().filter(other -> Type.of(other).family() == family).toList();
    return pick(real.isEmpty() || random.nextInt(3) > 0 ? Nearby.of(value) : real);
  }

  /** Whether a variable meets its comparisons with all that is settled. */
  private boolean fits(String variable, Map<String, Object> values, List<String> open) {
    for (Condition.Atom atom : atoms) {
      List<String> used =
          Stream.concat(atom.left().variables(), atom.right().variables())
              .map(Term.Variable::root)
              .toList();
      if (used.contains(variable)
          && Collections.disjoint(used, open)
          && !holds(atom, values, Set.of())) {
        return false;
      }
    }
    return true;
  }

  /**
   * Whether a comparison holds as it does for the planner: never across families, and of an
   * unordered value only with itself.
   */
  static boolean holds(Condition.Atom atom, Map<String, Object> values, Set<Term> unordered) {
    Object left = valueOf(atom.left(), values);
    Object right = valueOf(atom.right(), values);
    if (atom.right() instanceof Term.Variable
        && Type.of(left).family() != Type.of(right).family()) {
      return false;
    }
    try {
      return atom.operator().test(left, right)
          && (Operator.EQUAL.test(left, right)
              || !(unordered.contains(atom.left()) || unordered.contains(atom.right())));
    } catch (CarpoolException incomparable) {
      return false;
    }
  }

  static @Nullable Object valueOf(Term term, Map<String, Object> values) {
    if (term instanceof Term.Variable variable) {
      return values.get(variable.root());
    }
    return term instanceof Term.Constant constant ? constant.value() : null;
  }

  private <T> T pick(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
