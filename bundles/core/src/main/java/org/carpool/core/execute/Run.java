package org.carpool.core.execute;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.carpool.api.CarpoolException;
import org.carpool.api.ErrorCode;
import org.carpool.api.agent.Answer;
import org.carpool.api.agent.Request;
import org.carpool.api.source.Effect;
import org.carpool.core.cceg.Program;
import org.carpool.core.commonality.Callee;
import org.carpool.core.commonality.GroundCall;
import org.carpool.core.merge.Strategy;
import org.carpool.core.syntax.Fault;
import org.carpool.core.syntax.RequestParser;
import org.carpool.core.syntax.Term;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One request from its arrival to its answer. It ends once, whoever ends it. */
final class Run {
  private static final Logger LOG = LoggerFactory.getLogger(Run.class);

  /** One step of priority counts as having waited this much longer, so no request starves. */
  private static final long PRIORITY_STEP_NANOS = 50_000_000;

  private static final int MAX_PRIORITY = 100;
  private static final int MAX_RESTARTS = 8;
  private static final Set<ErrorCode> OF_NAMES_AND_TYPES =
      Set.of(ErrorCode.BAD_ARGUMENT, ErrorCode.UNKNOWN_FIELD, ErrorCode.TYPE_MISMATCH);

  final Request request;
  final long number;
  final long arrival;
  final long deadline;
  final Strategy strategy;
  final Reply reply = new Reply(this);
  private final int position;
  private final Scheduler scheduler;
  private final Limits limits;
  private final AtomicInteger outstanding = new AtomicInteger();

  volatile @Nullable Batch batch;
  @Nullable PlanMemo memo;
  @Nullable Route route;

  /** Whether its batch expects it back with another wave. Guarded by the batch. */
  boolean away;

  /** Its place among the live runs. Guarded by them. */
  int livePlace = -1;

  private @Nullable Prepared prepared;
  private @Nullable Catalog catalog;
  private LiveSource[] sources = {};
  private Callee[] callees = {};
  private boolean hasEffects;
  private @Nullable Evaluation evaluation;
  private List<Ask> asks = List.of();
  private int waves;

  /** When its present attempt began, and how many went before. */
  private long began;

  private int restarts;

  /** Whether an effect may have run, after which it cannot start again. */
  private boolean wrote;

  // Guarded by this.
  private @Nullable List<SharedResult> held;

  private long heldAlone;
  private long charged;
  private volatile boolean done;

  /** A future whose cancelling withdraws the request. It lets go of the run when that ends. */
  static final class Reply extends CompletableFuture<Answer> {
    private @Nullable Run run;

    Reply(Run run) {
      this.run = run;
    }

    @Override
    public boolean cancel(boolean mayInterruptIfRunning) {
      Run withdrawn = run;
      boolean cancelled = super.cancel(mayInterruptIfRunning);
      if (cancelled && withdrawn != null) {
        withdrawn.fail(ErrorCode.TIMEOUT, "the request was cancelled");
      }
      return cancelled;
    }
  }

  Run(
      Scheduler scheduler,
      Request request,
      long number,
      int position,
      long arrival,
      Strategy strategy,
      Limits limits) {
    this.scheduler = scheduler;
    this.request = request;
    this.number = number;
    this.position = position;
    this.arrival = arrival;
    this.began = arrival;
    this.strategy = strategy;
    this.limits = limits;
    Duration own = request.timeout().orElse(limits.timeout());
    this.deadline =
        arrival
            + (own.isNegative()
                ? 0
                : (own.compareTo(limits.timeout()) < 0 ? own : limits.timeout()).toNanos());
  }

  void prepare(Prepared parsed) {
    prepared = parsed;
  }

  /** Finds the functions that it calls in a snapshot, and holds their sources until it ends. */
  void resolve(Catalog snapshot) {
    Program.Step[] steps = prepared().steps;
    LiveSource[] named = new LiveSource[steps.length];
    Callee[] functions = new Callee[steps.length];
    for (int slot = 0; slot < steps.length; slot++) {
      Term.Invocation call = steps[slot].call();
      LiveSource source = snapshot.source(call.source());
      if (source == null) {
        throw snapshot.absence(call);
      }
      Callee callee = source.callee(call.function());
      if (callee == null || callee.signature().parameters().size() != call.arguments().size()) {
        ErrorCode code = callee == null ? ErrorCode.UNKNOWN_FUNCTION : ErrorCode.BAD_ARGUMENT;
        throw new Fault(code, call.position(), requireNonNull(source.mismatch(call)));
      } else if (callee.isEffect() && !request.effectsAllowed()) {
        throw new Fault(
            ErrorCode.UNAUTHORIZED,
            call.position(),
            callee + " writes, and this client may only read");
      }
      hasEffects |= callee.isEffect();
      named[slot] = source;
      functions[slot] = callee;
    }
    catalog = snapshot;
    callees = functions;
    synchronized (this) {
      if (!done) {
        sources = named;
        for (LiveSource source : named) {
          source.acquire();
        }
      }
    }
  }

  /** Moves on as far as it can without a source. True if it now has asks; false if it has ended. */
  boolean advance() {
    try {
      if (done) {
        return false;
      } else if (evaluation == null) {
        begin();
      } else if (isOutdated()) {
        startOver();
        begin();
      } else {
        List<Ask> answered = asks;
        waves++;
        asks = evaluation.resume(answered);
        answered.forEach(ask -> ask.portion = null);
      }
      if (!asks.isEmpty()) {
        wrote |= isWriting();
        return true;
      }
      end(new Answer.Rows(name(), prepared().program.query().columns(), evaluation().rows()));
      dropEvaluation();
    } catch (RuntimeException | Error e) {
      dropEvaluation();
      failUnlessMisjudged(e);
    }
    return false;
  }

  /** Plans that are still under way hold its asks, and through them this run. */
  private void dropEvaluation() {
    evaluation = null;
    asks.forEach(ask -> ask.portion = null);
  }

  private boolean isOutdated() {
    for (int i = 0; i < asks.size(); i++) {
      GroundCall call = asks.get(i).call();
      if (call.isOutdated() && !call.callee().isEffect()) {
        return true;
      }
    }
    return false;
  }

  /** Forgets all that it has read, since a source has changed under it; throws if it may not. */
  private void startOver() {
    if (wrote || ++restarts > MAX_RESTARTS) {
      throw new CarpoolException(
          ErrorCode.SOURCE_FAILED,
          wrote
              ? "a source changed its names or types after the request's effects had run"
              : "a source kept changing its names or types while the request ran. Ask again");
    }
    dropEvaluation();
    began = System.nanoTime();
    releaseRows();
  }

  @SuppressWarnings("FutureReturnValueIgnored") // Either way the run goes on or ends.
  private void failUnlessMisjudged(Throwable cause) {
    wasMisjudged(cause)
        .thenAccept(
            misjudged -> {
              if (misjudged) {
                startOver();
                scheduler.advance(List.of(this), false);
              } else {
                fail(cause);
              }
            });
  }

  /** Whether an error about a name or a type may have come from what a source no longer says. */
  CompletableFuture<Boolean> wasMisjudged(Throwable cause) {
    ErrorCode code =
        cause instanceof Fault fault
            ? fault.code()
            : cause instanceof CarpoolException known ? known.code() : ErrorCode.SOURCE_FAILED;
    CompletableFuture<Boolean> any = CompletableFuture.completedFuture(false);
    if (OF_NAMES_AND_TYPES.contains(code) && !wrote && restarts < MAX_RESTARTS) {
      for (LiveSource source : Set.copyOf(Arrays.asList(sources))) {
        any = any.thenCombine(source.hasChangedSince(began, scheduler.workers), Boolean::logicalOr);
      }
    }
    return any;
  }

  /** Makes the asks of the first wave. */
  void begin() {
    evaluation = new Evaluation(this, callees);
    asks = evaluation.start();
  }

  /** Whether all that is left is to project one call's rows, and no client's code will run then. */
  boolean endsQuickly() {
    return prepared().steps.length == 1 && reply.getNumberOfDependents() == 0;
  }

  boolean hasBegun() {
    return evaluation != null;
  }

  Ask ask(int slot, GroundCall call) {
    return new Ask(this, slot, sources[slot], call);
  }

  /** The asks of the wave that is ready or in flight. */
  List<Ask> asks() {
    return asks;
  }

  /** Notes that its asks are about to leave. */
  void depart() {
    outstanding.set(asks.size());
  }

  /** Takes an ask's outcome, and says whether that completed the wave. */
  boolean receive(Ask ask) {
    Portion portion = ask.portion;
    if (portion != null && portion.result.holdsMemory()) {
      try {
        scheduler.memory.requireAllowed(hold(portion.result));
      } catch (CarpoolException e) {
        fail(e);
      }
    }
    return outstanding.decrementAndGet() == 0 && !done;
  }

  /** Returns the bytes that are held for it alone. What it shares is never counted against it. */
  private synchronized long hold(SharedResult result) {
    if (done) {
      result.release();
    } else {
      held = held == null ? new ArrayList<>(2) : held;
      held.add(result);
      heldAlone += result.unsharedBytes();
    }
    return heldAlone;
  }

  /** Accounts for memory that it holds until it ends; throws if it may not, or has ended. */
  synchronized void charge(long bytes) {
    if (done) {
      throw new CarpoolException(ErrorCode.TIMEOUT, "the request has ended");
    }
    scheduler.memory.reserve(bytes, charged + bytes);
    charged += bytes;
  }

  void noteReusedJoin() {
    scheduler.counters.joinsReused.increment();
  }

  void fail(Throwable cause) {
    if (!done) {
      end(failure(cause));
    }
  }

  void fail(ErrorCode code, String message) {
    end(new Answer.Failure(name(), code, message));
  }

  Answer.Failure failure(Throwable cause) {
    if (cause instanceof Fault fault) {
      return new Answer.Failure(
          name(), fault.code(), fault.describe(request.line(), request.column()));
    } else if (cause instanceof CarpoolException known) {
      return new Answer.Failure(name(), known.code(), known.getMessage());
    } else if (cause instanceof OutOfMemoryError) {
      return new Answer.Failure(
          name(), ErrorCode.OVERLOADED, "the agent ran out of memory. Try again later");
    }
    LOG.error("A request failed unexpectedly", cause);
    return new Answer.Failure(
        name(), ErrorCode.SOURCE_FAILED, "the engine failed; the log has the cause: " + cause);
  }

  private void end(Answer answer) {
    boolean abandoned;
    synchronized (this) {
      if (done) {
        return;
      }
      done = true;
      abandoned = outstanding.get() > 0;
      letGo();
    }
    scheduler.ended(this, answer, abandoned);
    reply.run = null;
    reply.complete(answer);
  }

  /** Lets go of the sources and the memory that it holds. */
  synchronized void letGo() {
    releaseRows();
    for (LiveSource source : sources) {
      source.release();
    }
  }

  private synchronized void releaseRows() {
    if (held != null) {
      held.forEach(SharedResult::release);
      held = null;
    }
    if (charged > 0) {
      scheduler.memory.release(charged);
    }
    heldAlone = 0;
    charged = 0;
  }

  String name() {
    String name =
        prepared != null
            ? prepared.program.query().name()
            : RequestParser.nameOf(request.text()).orElse(null);
    return name != null ? name : Integer.toString(position);
  }

  /** The lower, the sooner it is served. Of equals, one that already holds rows goes first. */
  long rank() {
    return arrival - priority() * PRIORITY_STEP_NANOS - waves;
  }

  double weight() {
    return priority() == 0 ? 1 : Math.pow(2, priority());
  }

  private int priority() {
    return Math.max(-MAX_PRIORITY, Math.min(MAX_PRIORITY, request.priority()));
  }

  boolean isDone() {
    return done;
  }

  boolean hasEffects() {
    return hasEffects;
  }

  /** Whether the wave that is ready writes. */
  boolean isWriting() {
    return hasEffects && asks.get(0).call().callee().isEffect();
  }

  boolean isIdempotent(int slot) {
    return callees[slot].code() instanceof Effect effect && effect.idempotent();
  }

  /** The sources that it may write to after the present wave. */
  Set<String> laterEffectSources() {
    long later = evaluation == null ? -1 : evaluation.laterSlots();
    return IntStream.range(0, callees.length)
        .filter(slot -> (later & 1L << slot) != 0 && callees[slot].isEffect())
        .mapToObj(slot -> callees[slot].source())
        .collect(Collectors.toSet());
  }

  Prepared prepared() {
    return requireNonNull(prepared);
  }

  Catalog catalog() {
    return requireNonNull(catalog);
  }

  Evaluation evaluation() {
    return requireNonNull(evaluation);
  }

  Limits limits() {
    return limits;
  }
}
