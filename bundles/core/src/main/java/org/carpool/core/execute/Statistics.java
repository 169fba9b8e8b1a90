package org.carpool.core.execute;

import java.util.Map;

/**
 * What an engine has done since it started.
 *
 * @param planMillis the time spent on parsing, binding and sharing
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
