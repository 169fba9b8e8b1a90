package org.carpool.core.schedule;

import org.jspecify.annotations.Nullable;

/** Work for a route's thread: a cohort that can take a step, or a wave that has one to give. */
interface Errand {
  /** Does the work, and returns the cohort that then has a wave ready, if any. */
  @Nullable Cohort run();
}
