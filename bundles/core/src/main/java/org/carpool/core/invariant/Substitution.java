package org.carpool.core.invariant;

/** Replaces variables; a constant stays as it is. */
interface Substitution {
  Symbol apply(Symbol symbol);
}
