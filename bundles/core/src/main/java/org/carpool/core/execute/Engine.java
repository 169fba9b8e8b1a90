package org.carpool.core.execute;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.carpool.api.ErrorCode;
import org.carpool.api.agent.Agent;
import org.carpool.api.agent.Answer;
import org.carpool.api.agent.Request;
import org.carpool.core.merge.Strategy;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Answers requests over the sources of the latest catalog, merging those that meet. Plain Java. */
public final class Engine implements Agent {
  private static final Logger LOG = LoggerFactory.getLogger(Engine.class);
  private static final long TICK_MILLIS = 10;

  private final Scheduler scheduler = new Scheduler();
  private final Admission admission;
  private final Set<PlanMemo> memos =
      Collections.synchronizedSet(Collections.newSetFromMap(new WeakHashMap<>()));
  private volatile Strategy strategy = Strategy.DEFAULT;

  /** Requests that run again and again as one batch, whose plan is kept while nothing changes. */
  @FunctionalInterface
  public interface Standing {
    List<CompletableFuture<Answer>> run();
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The tick logs its own failures.
  public Engine(Limits limits) {
    admission = new Admission(scheduler, limits);
    scheduler.memory.limit(limits.memoryBytes());
    admission.catalog().sources().forEach(source -> source.countIn(scheduler.counters));

    scheduler.clock.scheduleWithFixedDelay(
        this::tick, TICK_MILLIS, TICK_MILLIS, TimeUnit.MILLISECONDS);
  }

  private void tick() {
    try {
      long now = System.nanoTime();
      scheduler.tick(now);
      if (admission.needsReview(now)) {
        scheduler.workers.execute(admission::review);
      }
    } catch (RuntimeException | Error e) {
      LOG.error("A tick of the engine's clock failed", e);
    }
  }

  /** Gives new requests another snapshot. Those in flight keep theirs. */
  public void publish(Catalog catalog) {
    boolean anyLeft =
        admission.catalog().sources().stream()
            .anyMatch(
                source ->
                    !source.name().equals(Builtins.NAME)
                        && catalog.source(source.name()) != source);
    catalog.sources().forEach(source -> source.countIn(scheduler.counters));
    admission.publish(catalog);
    memos.forEach(PlanMemo::clear);
    if (anyLeft) {
      scheduler.forgetStuckRoutes();
      scheduler.workers.renew();
    }
  }

  public void limits(Limits limits) {
    admission.limits(limits);
    scheduler.memory.limit(limits.memoryBytes());
  }

  public Strategy strategy() {
    return strategy;
  }

  public void strategy(Strategy chosen) {
    strategy = chosen;
  }

  @Override
  public CompletableFuture<Answer> submit(Request request) {
    return submitAll(List.of(request)).get(0);
  }

  @Override
  public Answer answer(Request request) {
    List<Run> runs = admission.runsOf(List.of(request), strategy);
    admission.admit(runs).forEach(run -> scheduler.advanceHere(run, true));
    return runs.get(0).reply.join();
  }

  @Override
  public List<CompletableFuture<Answer>> submitAll(List<Request> requests) {
    return submitAll(requests, strategy);
  }

  public List<CompletableFuture<Answer>> submitAll(List<Request> requests, Strategy chosen) {
    return start(admission.runsOf(requests, chosen));
  }

  public Standing standing(List<Request> requests) {
    List<Request> kept = List.copyOf(requests);
    PlanMemo memo = new PlanMemo();
    memos.add(memo);
    return () -> {
      List<Run> runs = admission.runsOf(kept, strategy);
      runs.forEach(run -> run.memo = memo);
      return start(runs);
    };
  }

  private List<CompletableFuture<Answer>> start(List<Run> runs) {
    scheduler.advance(admission.admit(runs), false);
    List<CompletableFuture<Answer>> replies = new ArrayList<>(runs.size());
    runs.forEach(run -> replies.add(run.reply));
    return replies;
  }

  /** Plans the first wave of requests as one batch, on this thread, and reads nothing. */
  public Explanation explain(List<Request> requests, Strategy chosen) {
    return Explain.batch(admission, admission.runsOf(requests, chosen), chosen);
  }

  public Statistics statistics() {
    return scheduler.counters.snapshot(scheduler.memory.held());
  }

  /** Holds new requests back. On {@link #resume} they leave as one batch. */
  public void pause() {
    admission.pause(true);
  }

  public void resume() {
    admission.pause(false);
  }

  /** Refuses new requests, and waits for the accepted ones. Those left after the wait time out. */
  public void close(Duration patience) {
    admission.close();
    long start = System.nanoTime();
    try {
      while (scheduler.counters.inFlight() > 0 && System.nanoTime() - start < patience.toNanos()) {
        Thread.sleep(2);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    scheduler
        .live
        .all()
        .forEach(run -> run.fail(ErrorCode.TIMEOUT, "the agent stopped before it had the answer"));
    scheduler.dispatcher.tick(System.nanoTime());
    scheduler.clock.shutdownNow();
    scheduler.workers.close();
  }
}
