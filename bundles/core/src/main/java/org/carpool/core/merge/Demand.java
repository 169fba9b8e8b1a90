package org.carpool.core.merge;

import org.carpool.core.commonality.GroundCall;

/** A ground call that some request waits for. */
public interface Demand {
  GroundCall call();

  Need need();

  /** Tells the cohorts apart: demands with equal numbers are nodes of one graph. */
  long graph();

  /** How much it matters that this is answered early; above zero. */
  double weight();
}
