package org.carpool.core.invariant;

import java.util.List;
import org.carpool.core.syntax.Invariant;
import org.carpool.core.syntax.Term;

/**
 * An invariant that follows from others.
 *
 * @param invariant its origin is the derivation
 * @param premises the given invariants that it rests on
 * @param through the middle calls of the derivation; it holds where these are valid
 */
public record Derived(
    Invariant invariant, List<Invariant> premises, List<Term.Invocation> through) {
  /** The invariant, then its derivation as comments. The whole parses as the invariant. */
  @Override
  public String toString() {
    StringBuilder text =
        new StringBuilder().append(invariant).append(";\n  # ").append(invariant.origin());
    premises.forEach(
        premise -> text.append("\n  #   ").append(premise.origin()).append(": ").append(premise));
    through.forEach(call -> text.append("\n  #   through ").append(call));
    return text.toString();
  }
}
