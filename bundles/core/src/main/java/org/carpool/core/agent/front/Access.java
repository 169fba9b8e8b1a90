package org.carpool.core.agent.front;

/** What a token opens. */
public enum Access {
  NONE,
  /** Requests and the HTTP routes; effects only if {@link Setting#QUERY_EFFECTS} allows them. */
  QUERY,
  /** Everything, the console too. */
  ADMIN
}
