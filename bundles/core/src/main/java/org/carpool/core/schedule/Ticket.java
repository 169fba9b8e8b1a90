package org.carpool.core.schedule;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicIntegerFieldUpdater;
import java.util.function.Function;
import org.carpool.api.CarpoolException;
import org.carpool.api.ErrorCode;
import org.carpool.api.agent.Answer;
import org.carpool.api.agent.Request;
import org.carpool.core.dispatch.Ask;
import org.carpool.core.syntax.Fault;
import org.carpool.core.syntax.RequestParser;
import org.carpool.core.template.Flaw;
import org.carpool.core.template.Instance;
import org.carpool.core.template.Linkage;
import org.jspecify.annotations.Nullable;

/**
 * What a request keeps for itself: its future, deadline and quota. It ends once, whoever ends it.
 */
final class Ticket {
  private static final int MAX_PRIORITY = 100;
  private static final int ARRIVED = 0;
  private static final int LINKED = 1;
  private static final int DONE = 2;
  private static final AtomicIntegerFieldUpdater<Ticket> STATE =
      AtomicIntegerFieldUpdater.newUpdater(Ticket.class, "state");

  final Submission submission;
  final Request request;
  final long number;
  final long allowedNanos;
  private final int position;
  private volatile int state = ARRIVED;

  /** Null once it is answered, since those that it has met may keep the ticket for long. */
  private @Nullable Reply reply;

  // Set as it is admitted.
  private @Nullable Instance instance;
  private @Nullable Linkage linkage;

  volatile @Nullable Batch batch;
  boolean startedWithOthers;

  /** Guarded by its batch. */
  Batch.Standing standing = Batch.Standing.OUTSIDE;

  // These belong to the cohort or wave that it is in.
  long began;
  int restarts;

  /** Whether an effect may have run, after which it cannot start again. */
  boolean wrote;

  /** The bytes of results that only it has. What it shares is never counted against it. */
  long unsharedBytes;

  /** The bytes of the tuples that it has made in a cohort of its own. */
  long chargedBytes;

  /** A future whose cancelling withdraws the request. It lets go of the ticket when that ends. */
  static final class Reply extends CompletableFuture<Answer> {
    private @Nullable Scheduler scheduler;
    private @Nullable Ticket ticket;

    @Override
    public boolean cancel(boolean mayInterruptIfRunning) {
      Scheduler owner = scheduler;
      Ticket withdrawn = ticket;
      boolean cancelled = super.cancel(mayInterruptIfRunning);
      if (cancelled && owner != null && withdrawn != null) {
        owner.abort(
            withdrawn, new CarpoolException(ErrorCode.TIMEOUT, "the request was cancelled"));
      }
      return cancelled;
    }
  }

  Ticket(
      Scheduler scheduler,
      Submission submission,
      Request request,
      long number,
      int position,
      long allowedNanos) {
    this.submission = submission;
    this.request = request;
    this.number = number;
    this.position = position;
    this.allowedNanos = allowedNanos;
    began = submission.arrival;
    reply = new Reply();
    reply.scheduler = scheduler;
    reply.ticket = this;
  }

  /** Its future. Ask before it is admitted. */
  CompletableFuture<Answer> reply() {
    return requireNonNull(reply);
  }

  /** Whether a client's thread or code waits for its answer. */
  boolean isAwaited() {
    Reply future = reply;
    return future != null && future.getNumberOfDependents() > 0;
  }

  void give(Answer answer) {
    Reply future = requireNonNull(reply);
    reply = null;
    future.scheduler = null;
    future.ticket = null;
    future.complete(answer);
  }

  void parsed(Instance text) {
    instance = text;
  }

  Instance instance() {
    return requireNonNull(instance);
  }

  /** Ties it to a snapshot. If that is true, its sources have to be held open until it ends. */
  @CanIgnoreReturnValue
  boolean link(Linkage functions) {
    if (functions.effects() != 0 && !request.effectsAllowed()) {
      int slot = Long.numberOfTrailingZeros(functions.effects());
      throw Flaw.ofCall(
          slot,
          new CarpoolException(
              ErrorCode.UNAUTHORIZED,
              functions.callee(slot) + " writes, and this client may only read"));
    }
    linkage = functions;
    return STATE.compareAndSet(this, ARRIVED, LINKED);
  }

  Linkage linkage() {
    return requireNonNull(linkage);
  }

  /** How a ticket was when it ended. */
  enum Ending {
    ENDED_BEFORE,
    HELD_NOTHING,
    HELD_SOURCES
  }

  Ending end() {
    int before = STATE.getAndSet(this, DONE);
    return before == LINKED
        ? Ending.HELD_SOURCES
        : before == DONE ? Ending.ENDED_BEFORE : Ending.HELD_NOTHING;
  }

  boolean isDone() {
    return state == DONE;
  }

  /** Cuts tickets into the stretches in which they have the very same thing. */
  static List<List<Ticket>> runs(List<Ticket> tickets, Function<Ticket, @Nullable Object> thing) {
    if (tickets.size() == 1) {
      return List.of(tickets);
    }
    List<List<Ticket>> runs = new ArrayList<>(1);
    for (int from = 0, to = 0; from < tickets.size(); from = to) {
      Object same = thing.apply(tickets.get(from));
      do {
        to++;
      } while (to < tickets.size() && thing.apply(tickets.get(to)) == same);
      runs.add(tickets.subList(from, to));
    }
    return runs;
  }

  int priority() {
    return Math.max(-MAX_PRIORITY, Math.min(MAX_PRIORITY, request.priority()));
  }

  String name() {
    String name =
        instance != null ? instance.name() : RequestParser.nameOf(request.text()).orElse(null);
    return name != null ? name : Integer.toString(position);
  }

  Answer answer(List<List<@Nullable Object>> rows) {
    return new Answer.Rows(name(), instance().template().program().query().columns(), rows);
  }

  Answer.Failure failure(Throwable cause) {
    if ((cause instanceof Flaw flaw ? flaw.in(request.text()) : cause) instanceof Fault fault) {
      return new Answer.Failure(
          name(), fault.code(), fault.describe(request.line(), request.column()));
    }
    CarpoolException known = Ask.explain(cause);
    return new Answer.Failure(name(), known.code(), known.getMessage());
  }
}
