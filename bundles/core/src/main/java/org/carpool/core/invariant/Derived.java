package org.carpool.core.invariant;

import java.util.List;
import org.carpool.core.syntax.Invariant;

/**
 * An invariant that follows from others.
 *
 * @param invariant its origin is the derivation, whose middle calls it also names
 * @param premises the given invariants that it rests on
 */
public record Derived(Invariant invariant, List<Invariant> premises) {
  /** The invariant, then its derivation as comments. The whole parses as the invariant. */
  @Override
  public String toString() {
    StringBuilder text =
        new StringBuilder().append(invariant).append(";\n  # ").append(invariant.origin());
    premises.forEach(
        premise -> text.append("\n  #   ").append(premise.origin()).append(": ").append(premise));
    invariant.through().forEach(call -> text.append("\n  #   through ").append(call));
    return text.toString();
  }
}
