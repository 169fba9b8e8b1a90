package org.carpool.core.execute;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import org.carpool.api.CarpoolException;
import org.carpool.api.ErrorCode;
import org.carpool.api.agent.Request;
import org.carpool.core.merge.Strategy;
import org.carpool.core.syntax.Fault;

/**
 * Lets requests in: parses them, refuses what is past a limit, and ties each to a snapshot of the
 * sources. Requests wait here while the engine is paused, or a source that they name is coming.
 */
final class Admission {
  private final Scheduler scheduler;
  private final PreparedRequests texts = new PreparedRequests();
  private final AtomicLong numbers = new AtomicLong();
  private volatile Catalog catalog = Catalog.of();
  private volatile Limits limits;
  private volatile boolean closed;

  // Guarded by this, as is every change of the catalog.
  private List<Run> parked = new ArrayList<>();
  private boolean paused;

  Admission(Scheduler scheduler, Limits limits) {
    this.scheduler = scheduler;
    this.limits = limits;
  }

  Catalog catalog() {
    return catalog;
  }

  Limits limits() {
    return limits;
  }

  void limits(Limits changed) {
    limits = changed;
  }

  /** Makes runs of requests that arrive together. They are not counted or started. */
  List<Run> runsOf(List<Request> requests, Strategy strategy) {
    long now = System.nanoTime();
    long first = numbers.getAndAdd(requests.size());
    List<Run> runs = new ArrayList<>(requests.size());
    for (Request request : requests) {
      runs.add(
          new Run(scheduler, request, first + runs.size(), runs.size() + 1, now, strategy, limits));
    }
    return runs;
  }

  void prepare(Run run) {
    int most = run.limits().requestLength();
    if (run.request.text().length() > most) {
      throw new CarpoolException(
          ErrorCode.TOO_LARGE, "the request has more than " + most + " characters");
    }
    run.prepare(texts.of(run.request.text()));
  }

  /** Returns the runs that can start now. The others have failed, or wait. */
  List<Run> admit(List<Run> runs) {
    if (runs.isEmpty()) {
      return runs;
    }
    long start = runs.get(0).arrival;
    int inFlight = scheduler.counters.enter(runs.size(), start);
    scheduler.live.addAll(runs);
    List<Run> accepted = new ArrayList<>(runs.size());
    for (Run run : runs) {
      int most = run.limits().queueLength();
      if (closed) {
        run.fail(ErrorCode.OVERLOADED, "the agent is stopping");
      } else if (inFlight + accepted.size() >= most) {
        run.fail(
            ErrorCode.OVERLOADED, "the agent has " + most + " requests waiting. Try again later");
      } else {
        try {
          prepare(run);
          accepted.add(run);
        } catch (RuntimeException | Error e) {
          run.fail(e);
        }
      }
    }
    List<Run> started = place(() -> accepted);
    scheduler.counters.planNanos.add(System.nanoTime() - start);
    return started;
  }

  /**
   * Parks or resolves runs. Those that fail are told outside the lock, as that runs client code.
   */
  private List<Run> place(Supplier<List<Run>> source) {
    Map<Run, Fault> refused = new LinkedHashMap<>(0);
    List<Run> resolved;
    synchronized (this) {
      List<Run> runs = source.get();
      resolved = new ArrayList<>(runs.size());
      boolean allWait = paused || mustKeepOrder(runs);
      for (Run run : runs) {
        if (allWait || waitsForSource(run)) {
          parked.add(run);
          continue;
        }
        try {
          run.resolve(catalog);
          resolved.add(run);
        } catch (Fault e) {
          refused.put(run, e);
        }
      }
      scheduler.enrol(resolved);
    }
    refused.forEach(Run::fail);
    return resolved;
  }

  /** Effects may overtake neither a part of their batch that waits, nor an earlier effect. */
  private boolean mustKeepOrder(List<Run> runs) {
    return catalog.anyComing()
        && runs.stream().anyMatch(this::writes)
        && (runs.stream().anyMatch(this::waitsForSource) || parked.stream().anyMatch(this::writes));
  }

  private boolean writes(Run run) {
    return Arrays.stream(run.prepared().steps)
        .map(step -> catalog.callee(step.call()))
        .anyMatch(callee -> callee != null && callee.isEffect());
  }

  private boolean waitsForSource(Run run) {
    if (!catalog.anyComing()) {
      return false;
    }
    for (String name : run.prepared().program.sources()) {
      if (catalog.isComing(name)) {
        return System.nanoTime() - run.arrival < run.limits().swapWait().toNanos();
      }
    }
    return false;
  }

  /** Makes a change under the lock, and starts the parked runs that it frees, as one batch. */
  private void change(Runnable change) {
    List<Run> freed =
        place(
            () -> {
              change.run();
              List<Run> waiting = parked;
              parked = new ArrayList<>();
              waiting.removeIf(Run::isDone);
              return waiting;
            });
    scheduler.advance(freed, false);
  }

  void publish(Catalog next) {
    change(() -> catalog = next);
  }

  void pause(boolean holdBack) {
    change(() -> paused = holdBack && !closed);
  }

  void close() {
    closed = true;
    pause(false);
  }

  /** Whether a parked run has ended, or has waited long enough for its source. */
  synchronized boolean needsReview(long now) {
    Run oldest = parked.isEmpty() ? null : parked.get(0);
    return oldest != null
        && (oldest.isDone()
            || (!paused && now - oldest.arrival > oldest.limits().swapWait().toNanos()));
  }

  void review() {
    change(() -> {});
  }
}
