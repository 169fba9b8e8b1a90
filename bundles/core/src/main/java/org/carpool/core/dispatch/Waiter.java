package org.carpool.core.dispatch;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** Requests that wait for some asks. */
public interface Waiter {
  Terms terms();

  /** The lower, the sooner its asks are served. */
  long rank();

  /** How much it matters that one of its requests is answered early; above zero. */
  double weight();

  /** Whether some request that made an ask has not ended. */
  boolean wants(Ask ask);

  /** Takes asks that have their outcome, and says whether it has to be resumed now. */
  boolean receive(List<Ask> answered);

  /** Whether each of its requests came by itself, and waits for one call. */
  boolean cameAlone();

  /** Whether it is one request, which may go on wherever its rows have arrived. */
  boolean isLone();

  /** Whether all that is left to a lone request is to project one call's rows. */
  boolean endsQuickly();

  /**
   * Resumes a lone request on this thread.
   *
   * @param lendThread whether that may also make its next call, if the lane is idle
   */
  void resumeHere(boolean lendThread);

  /** Queues it to be resumed, and returns any work that the caller has to find a thread for. */
  @Nullable Runnable enqueue();
}
