package org.carpool.core.invariant;

import java.util.List;
import java.util.SortedSet;
import java.util.StringJoiner;
import org.carpool.core.syntax.Invariant;

/**
 * How a clause came about.
 *
 * @param step the algorithm that made it from the premises; empty for a given invariant
 * @param given the number of that given invariant
 * @param size how many steps and given invariants the proof has
 */
record Proof(String step, List<Proof> premises, int given, int size) {
  static Proof given(int number) {
    return new Proof("", List.of(), number, 1);
  }

  static Proof of(String step, Proof... premises) {
    int size = 1;
    for (Proof premise : premises) {
      size += premise.size;
    }
    return new Proof(step, List.of(premises), -1, size);
  }

  boolean isGiven() {
    return premises.isEmpty();
  }

  boolean uses(String algorithm) {
    return step.equals(algorithm) || premises.stream().anyMatch(premise -> premise.uses(algorithm));
  }

  /** The same proof, where the given invariants are numbered from a later start. */
  Proof shifted(int offset) {
    return isGiven()
        ? given(given + offset)
        : new Proof(
            step, premises.stream().map(premise -> premise.shifted(offset)).toList(), -1, size);
  }

  /**
   * Writes the proof out, such as {@code Combine1(rel, line 3; copies.inv, line 1)}.
   *
   * @param used receives the given invariants that it rests on
   */
  String describe(List<Invariant> numbered, SortedSet<Integer> used) {
    if (isGiven()) {
      used.add(given);
      return numbered.get(given).origin();
    }
    StringJoiner text = new StringJoiner("; ", step + "(", ")");
    for (Proof premise : premises) {
      text.add(premise.describe(numbered, used));
    }
    return text.toString();
  }
}
