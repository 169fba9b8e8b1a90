package org.carpool.core.dispatch;

import java.util.Map;

/**
 * What has been done for some requests: for all since the start, or for one batch.
 *
 * @param planMillis the time in which some were being parsed, bound or planned
 * @param executeMillis the rest of the time in which some request was in flight
 * @param inFlight the requests accepted and not yet answered
 * @param heldBytes the memory that their rows take, by estimate
 * @param joinsReused the joins that were taken or filtered from another request's
 */
public record Statistics(
    long requests,
    long failed,
    double planMillis,
    double executeMillis,
    int inFlight,
    long heldBytes,
    long joinsReused,
    Map<String, Traffic> sources) {

  /**
   * The traffic of one source.
   *
   * @param callsAsked the calls that requests would have made alone
   * @param callsMade the round trips, so a batch is one
   */
  public record Traffic(long callsAsked, long callsMade, long rowsFetched) {}
}
