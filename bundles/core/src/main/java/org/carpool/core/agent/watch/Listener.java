package org.carpool.core.agent.watch;

import org.carpool.api.agent.Answer;

/** Follows one watch. Calls come one at a time and in order, and must return without waiting. */
public interface Listener {
  /** All the rows, which replace any heard before; or an error, which leaves those as they are. */
  void answered(Answer answer);

  /** What differs from the rows heard so far. It is empty only when it marks an error's end. */
  void changed(Change change);

  /** The watch was deleted, or the agent is stopping. */
  void ended();
}
