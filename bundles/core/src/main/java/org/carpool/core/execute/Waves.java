package org.carpool.core.execute;

import org.carpool.core.cceg.Program;
import org.carpool.core.commonality.Callee;

/**
 * Decides which of a request's calls go next. It depends on the request alone, not on its batch.
 */
final class Waves {
  private Waves() {}

  /**
   * The slots of the next wave: all reads whose inputs are bound. Effects go only when no read can,
   * so each has passed every conjunct that does not depend on an effect. Effects of one function go
   * together, unless the outcome of one could hold the others back.
   */
  static long next(Prepared prepared, Callee[] callees, long bound) {
    long reads = 0;
    long effects = 0;
    for (int slot = 0; slot < callees.length; slot++) {
      if ((bound & 1L << slot) == 0 && (prepared.steps[slot].inputs() & ~bound) == 0) {
        if (callees[slot].isEffect()) {
          effects |= 1L << slot;
        } else {
          reads |= 1L << slot;
        }
      }
    }
    return reads != 0 || effects == 0 ? reads : firstEffects(prepared, callees, effects);
  }

  private static long firstEffects(Prepared prepared, Callee[] callees, long ready) {
    long gates = 0;
    for (Program.Test test : prepared.tests) {
      gates |= test.slots();
    }
    for (int slot = callees.length - 1; slot >= 0; slot--) {
      if (!callees[slot].isEffect() || (gates & 1L << slot) != 0) {
        gates |= prepared.steps[slot].inputs();
      }
    }
    if ((ready & gates) != 0) {
      return Long.lowestOneBit(ready & gates);
    }
    Callee first = callees[Long.numberOfTrailingZeros(ready)];
    long wave = 0;
    for (long rest = ready;
        rest != 0 && callees[Long.numberOfTrailingZeros(rest)] == first;
        rest &= rest - 1) {
      wave |= Long.lowestOneBit(rest);
    }
    return wave;
  }
}
