package org.carpool.core.execute;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import org.carpool.api.ErrorCode;
import org.carpool.api.agent.Answer;

/** Moves runs between their routes, their batches, the order of effects and the sources' lanes. */
final class Scheduler {
  final Workers workers = new Workers();
  final ScheduledExecutorService clock =
      Executors.newSingleThreadScheduledExecutor(workers::newThread);
  final Counters counters = new Counters();
  final Memory memory = new Memory();
  final LiveRuns live = new LiveRuns();
  final Dispatcher dispatcher = new Dispatcher(this);
  private final EffectOrder effects = new EffectOrder(this);
  private final Map<List<String>, Route> routes = new ConcurrentHashMap<>();

  private final Set<Batch> batches = ConcurrentHashMap.newKeySet();

  /** Registers resolved runs, in the order of their arrival. Several make a batch. */
  void enrol(List<Run> runs) {
    Route last = null;
    List<String> lastSources = null;
    for (Run run : runs) {
      List<String> sources = run.prepared().program.sources();
      if (!sources.equals(lastSources)) {
        last = routes.computeIfAbsent(sources, unused -> new Route(this));
        lastSources = sources;
      }
      run.route = last;
      if (run.hasEffects()) {
        effects.enrol(run);
      }
    }
    if (runs.size() > 1) {
      batches.add(new Batch(runs));
    }
  }

  /**
   * Hands runs that can advance to their routes.
   *
   * @param lendThread whether this thread may drain one of the routes
   */
  void advance(List<Run> runs, boolean lendThread) {
    Map<Route, List<Run>> byRoute = new LinkedHashMap<>();
    runs.forEach(
        run ->
            byRoute
                .computeIfAbsent(requireNonNull(run.route), unused -> new ArrayList<>())
                .add(run));
    Route mine = null;
    for (Map.Entry<Route, List<Run>> entry : byRoute.entrySet()) {
      Route route = entry.getKey();
      route.add(entry.getValue());
      if (route.claim()) {
        if (lendThread && mine == null) {
          mine = route;
        } else {
          workers.execute(route::drain);
        }
      }
    }
    if (mine != null) {
      mine.drain();
    }
  }

  /**
   * Advances one run on this thread.
   *
   * @param lendThread whether that may also make its next call, if the lane is idle
   */
  void advanceHere(Run run, boolean lendThread) {
    long start = run.hasBegun() ? 0 : System.nanoTime();
    boolean hasAsks = run.advance();
    if (start != 0) {
      counters.planNanos.add(System.nanoTime() - start);
    }
    if (hasAsks && !holdInBatch(run)) {
      send(List.of(run), lendThread);
    }
  }

  /** Gives a run with a wave ready to its batch; false if it has none. */
  boolean holdInBatch(Run run) {
    Batch batch = run.batch;
    if (batch != null) {
      send(batch.arrive(run, memory.isTight()), false);
    }
    return batch != null;
  }

  /**
   * Sends the waves that runs have ready.
   *
   * @param lendThread whether this thread may make one of their calls
   */
  void send(List<Run> runs, boolean lendThread) {
    if (runs.isEmpty()) {
      return;
    }
    List<Run> readers = new ArrayList<>(runs.size());
    List<Run> writers = new ArrayList<>(0);
    runs.forEach(run -> (run.isWriting() ? writers : readers).add(run));
    if (!writers.isEmpty()) {
      effects.offer(writers);
    }
    DeferLargeCalls.apply(readers);
    readers.forEach(Run::depart);
    dispatcher.ask(CollapseAsks.of(readers), lendThread);
  }

  /** Clears up after a run. It abandoned its asks if it ended while some were in flight. */
  void ended(Run run, Answer answer, boolean abandoned) {
    if (answer instanceof Answer.Failure) {
      counters.failed.increment();
    }
    live.remove(run);
    if (abandoned) {
      dispatcher.noteAbandoned();
    }
    if (run.hasEffects()) {
      effects.forget(run);
    }
    Batch batch = run.batch;
    if (batch != null) {
      send(batch.leave(run), false);
    }
    counters.leave();
  }

  /** Forgets routes whose threads all hang in a source, which may just have been replaced. */
  void forgetStuckRoutes() {
    routes.values().removeIf(Route::isStuck);
  }

  /** All that happens by the clock. Nothing here may block, so requests end on other threads. */
  void tick(long now) {
    List<Run> expired = live.expired(now);
    if (!expired.isEmpty()) {
      workers.execute(() -> expired.forEach(Scheduler::timeOut));
    }
    batches.removeIf(Batch::isOver);
    batches.forEach(batch -> send(batch.overdue(now), false));
    routes.values().forEach(Route::relieve);
    dispatcher.tick(now);
  }

  private static void timeOut(Run run) {
    run.fail(
        ErrorCode.TIMEOUT, "no answer within " + (run.deadline - run.arrival) / 1_000_000 + " ms");
  }
}
