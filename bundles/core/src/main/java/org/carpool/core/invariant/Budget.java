package org.carpool.core.invariant;

/**
 * Where one derivation stops. It counts work and never time, so the same invariants always give the
 * same result. To stop early loses sharing, never correctness.
 *
 * @param pairs the most invariants derived between two lone calls
 * @param covers the most that give a call containing two others
 * @param lemmas the most of any other form
 * @param steps how often two invariants may be combined or compared
 */
record Budget(int pairs, int covers, int lemmas, int steps) {
  /** For the invariants of one source. */
  static final Budget SOURCE = new Budget(128, 32, 16, 200_000);

  /** For an agent's own invariants on one group of linked sources. */
  static final Budget GROUP = new Budget(512, 128, 32, 1_000_000);

  /** An invariant with more atomic expressions is used as it is, and nothing is derived from it. */
  static final int MAX_LEAVES = 6;

  int most(Clause.Use use) {
    return switch (use) {
      case PAIR -> pairs;
      case COVER -> covers;
      case LEMMA -> lemmas;
    };
  }
}
