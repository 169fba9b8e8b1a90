package org.carpool.core.cceg;

import java.util.List;
import org.carpool.core.syntax.Term;

/**
 * A term with its variable resolved: a path into a call's row, or into a constant or parameter.
 *
 * @param slot the call whose row the path starts at, or -1
 * @param base where the path starts if no call's row does
 * @param term what the user wrote, for messages
 */
public record Operand(int slot, Term base, List<String> fields, Term term) {
  /** Whether the value is known before any call has run. */
  public boolean isFixed() {
    return slot < 0;
  }

  /** The slot as a set of calls: a bit for each. */
  public long slots() {
    return slot < 0 ? 0 : 1L << slot;
  }

  @Override
  public String toString() {
    return term.toString();
  }
}
