package org.carpool.core.schedule;

import java.time.Duration;

/**
 * What the engine refuses.
 *
 * @param requestLength the most characters in a request
 * @param answerRows the most rows in an answer
 * @param memoryBytes the most memory, by estimate, for the rows of all requests in flight; one
 *     result or one request may take half of it
 * @param queueLength the most requests in flight
 * @param timeout the longest that a request may take
 * @param swapWait how long a request waits for a source that is being opened or replaced
 */
public record Limits(
    int requestLength,
    int answerRows,
    long memoryBytes,
    int queueLength,
    Duration timeout,
    Duration swapWait) {
  /** So long that it never passes, yet short enough to add to a clock in nanoseconds. */
  static final Duration FOREVER = Duration.ofDays(36_500);

  private static final int ASSUMED_ROW_BYTES = 400;

  public Limits {
    timeout = timeout.compareTo(FOREVER) > 0 ? FOREVER : timeout;
    swapWait = swapWait.compareTo(FOREVER) > 0 ? FOREVER : swapWait;
  }

  /** The limits of an agent that serves. */
  public static Limits defaults() {
    long memory = Runtime.getRuntime().maxMemory() / 5 * 2;
    return new Limits(
        1 << 20, 1_000_000, memory, 50_000, Duration.ofSeconds(60), Duration.ofSeconds(20));
  }

  /** The limits of a one-shot command, which takes a file of any length for as long as it needs. */
  public static Limits unattended() {
    Limits usual = defaults();
    return new Limits(
        usual.requestLength,
        usual.answerRows,
        usual.memoryBytes,
        Integer.MAX_VALUE,
        FOREVER,
        usual.swapWait);
  }

  /** The most rows that a merged call is planned to bring. */
  double plannedRows() {
    return memoryBytes / 2.0 / ASSUMED_ROW_BYTES;
  }
}
