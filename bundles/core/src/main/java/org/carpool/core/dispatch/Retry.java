package org.carpool.core.dispatch;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.carpool.api.CarpoolException;
import org.carpool.api.ErrorCode;
import org.carpool.core.catalog.LiveSource;
import org.carpool.core.commonality.GroundCall;
import org.carpool.core.merge.Need;

/**
 * Settles the asks of a trip that failed. A request is told of a failure only if its own call would
 * have met it alone; the others go again in smaller groups, and at last each by itself.
 */
final class Retry {
  private static final int MAX_SHARED_ATTEMPTS = 3;
  private static final int GROUPS = 4;
  private static final int HEALTH_CHECK_SECONDS = 10;

  private final LiveSource source;
  private final List<Ask> guilty = new ArrayList<>();
  private final Map<Ask, CarpoolException> bystanders = new LinkedHashMap<>();
  private boolean sourceFailed;

  /** Asks that may share a trip again. Each group equals only itself. */
  static final class Group {
    private int failures;

    boolean mayShare() {
      return failures < MAX_SHARED_ATTEMPTS;
    }
  }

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
      // An outdated ask is not told of the failure: its request starts again.
      if ((ownFault && alike) || ask.call().isOutdated()) {
        ask.fail(failure);
        guilty.add(ask);
      } else if (!ask.isAbandoned()) {
        bystanders.put(ask, failure);
      }
    }
    sourceFailed |= failure.code() == ErrorCode.SOURCE_FAILED && !made.isOutdated();
  }

  /** Fails or requeues every ask, and returns those that have failed. */
  List<Ask> settle(boolean wrote, Dispatcher dispatcher) {
    if (sourceFailed) {
      source.noteFailure();
    }
    boolean down = !wrote && sourceFailed && !bystanders.isEmpty() && isDown(dispatcher.workers);
    List<Ask> again = new ArrayList<>();
    bystanders.forEach(
        (ask, failure) -> {
          if (wrote || (down && ask.source == source)) {
            ask.fail(failure);
            guilty.add(ask);
          } else {
            again.add(ask);
          }
        });
    // Neighbours stay together, so that a range that was too wide becomes several narrow ones.
    again.sort(Ask.BY_ARGUMENTS);
    List<Group> groups = Stream.generate(Group::new).limit(GROUPS).toList();
    for (int i = 0; i < again.size(); i++) {
      Ask ask = again.get(i);
      Group group = groups.get((int) ((long) i * GROUPS / again.size()));
      group.failures = Math.max(group.failures, ask.retry == null ? 1 : ask.retry.failures + 1);
      ask.retry = group;
    }
    dispatcher.ask(again, false);
    return guilty;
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
