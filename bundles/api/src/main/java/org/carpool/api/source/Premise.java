package org.carpool.api.source;

import org.osgi.annotation.versioning.ConsumerType;

/**
 * What a source took for granted when it made some arguments canonical, such as a table's columns.
 * Once a call is over, the engine asks whether that still holds. If not, it drops the call's rows
 * or its error, and answers the request from the start.
 *
 * <p>So a source may plan from what it remembers, if each read finds out whether that is still
 * true.
 */
@ConsumerType
public interface Premise {
  /** Whether nothing has been found that contradicts it. It must not reach out to the data. */
  boolean holds();
}
