package org.carpool.core.invariant;

import java.util.ArrayList;
import java.util.List;
import org.carpool.api.Operator;

/** An atom of a condition, whose operator is one of {@code = != < <=}. */
record Bound(Symbol left, Operator operator, Symbol right) {
  static Bound of(Symbol left, Operator operator, Symbol right) {
    return operator == Operator.GREATER || operator == Operator.AT_LEAST
        ? new Bound(right, operator.flip(), left)
        : new Bound(left, operator, right);
  }

  Bound under(Substitution substitution) {
    return new Bound(substitution.apply(left), operator, substitution.apply(right));
  }

  static List<Bound> under(List<Bound> bounds, Substitution substitution) {
    List<Bound> changed = new ArrayList<>(bounds.size());
    for (Bound bound : bounds) {
      changed.add(bound.under(substitution));
    }
    return changed;
  }

  static List<Bound> both(List<Bound> first, List<Bound> second) {
    List<Bound> both = new ArrayList<>(first);
    both.addAll(second);
    return both;
  }
}
