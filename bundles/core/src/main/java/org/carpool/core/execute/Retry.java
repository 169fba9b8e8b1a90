package org.carpool.core.execute;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.carpool.api.CarpoolException;
import org.carpool.api.ErrorCode;
import org.carpool.core.commonality.GroundCall;
import org.carpool.core.merge.Need;

/**
 * Settles the asks of a trip that failed. A request is told of a failure only if its own call would
 * have met it alone; the others go again in smaller groups, and at last each by itself.
 */
final class Retry {
  static final int MAX_SHARED_ATTEMPTS = 3;
  private static final int GROUPS = 4;
  private static final int HEALTH_CHECK_SECONDS = 10;

  private final LiveSource source;
  private final List<Ask> guilty = new ArrayList<>();
  private final List<Ask> bystanders = new ArrayList<>();
  private boolean sourceFailed;

  Retry(LiveSource source) {
    this.source = source;
  }

  /**
   * Adds the riders of a fetch that failed.
   *
   * @param ownFault whether the failure is known to be this fetch's, not another's in its batch
   */
  void add(List<Ask> riders, GroundCall made, CarpoolException failure, boolean ownFault) {
    Need need = riders.get(0).need();
    boolean alike =
        riders.stream().allMatch(ask -> ask.call().equals(made) && ask.need().equals(need));
    for (Ask ask : riders) {
      ask.error = failure;
      // An outdated ask is not told of the failure: its request starts again.
      ((ownFault && alike) || ask.call().isOutdated() ? guilty : bystanders).add(ask);
    }
    sourceFailed |= failure.code() == ErrorCode.SOURCE_FAILED && !made.isOutdated();
  }

  /** Fails or requeues every ask, and adds the runs whose wave that completed. */
  void settle(boolean wrote, Scheduler scheduler, List<Run> ready) {
    if (sourceFailed) {
      source.noteFailure();
    }
    bystanders.removeIf(ask -> ask.run.isDone());
    boolean down = !wrote && sourceFailed && !bystanders.isEmpty() && isDown(scheduler.workers);
    List<Ask> again = new ArrayList<>();
    bystanders.forEach(ask -> (wrote || (down && ask.source == source) ? guilty : again).add(ask));
    for (Ask ask : guilty) {
      if (ask.run.receive(ask)) {
        ready.add(ask.run);
      }
    }
    // Neighbours stay together, so that a range that was too wide becomes several narrow ones.
    again.sort(Ask.BY_ARGUMENTS);
    Object[] groups = Stream.generate(Object::new).limit(GROUPS).toArray();
    for (int i = 0; i < again.size(); i++) {
      Ask ask = again.get(i);
      ask.error = null;
      ask.attempts++;
      ask.retryGroup = groups[(int) ((long) i * GROUPS / again.size())];
    }
    scheduler.dispatcher.ask(again, false);
  }

  /** A source that is down would fail each of them alone, so they need not all try. */
  private boolean isDown(Executor workers) {
    return CompletableFuture.supplyAsync(this::failsItsCheck, workers)
        .completeOnTimeout(false, HEALTH_CHECK_SECONDS, TimeUnit.SECONDS)
        .join();
  }

  private boolean failsItsCheck() {
    try {
      source.source().checkHealth();
      return false;
    } catch (Exception | Error e) {
      return true;
    }
  }
}
