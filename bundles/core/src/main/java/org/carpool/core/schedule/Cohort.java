package org.carpool.core.schedule;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.carpool.api.CarpoolException;
import org.carpool.api.ErrorCode;
import org.carpool.core.catalog.LiveSource;
import org.carpool.core.dispatch.Counters;
import org.carpool.core.dispatch.PlanMemo;
import org.carpool.core.dispatch.Reservation;
import org.carpool.core.merge.Strategy;
import org.carpool.core.operator.Members;
import org.carpool.core.template.Flaw;
import org.carpool.core.template.Linkage;
import org.jspecify.annotations.Nullable;

/**
 * Requests of one template on one snapshot, which are evaluated once, a step at a time.
 *
 * <p>A step changes nothing until it has succeeded. If it fails, grows too large or hangs, the
 * cohort is divided and its parts take the step again. So an error is only ever told to a cohort of
 * one, and is the one that its request would have met alone.
 */
final class Cohort implements Errand {
  private static final int MAX_RESTARTS = 8;
  private static final long MAX_STEP_NANOS = 500_000_000;
  private static final Set<ErrorCode> OF_NAMES_AND_TYPES =
      Set.of(ErrorCode.BAD_ARGUMENT, ErrorCode.UNKNOWN_FIELD, ErrorCode.TYPE_MISMATCH);

  final Ticket[] tickets;
  final Route route;

  /** The memory of the rows and tuples that it needs. Whoever has the cohort has one share. */
  final @Nullable Reservation held;

  private final Scheduler scheduler;

  /** Null before the first step. */
  private final @Nullable Evaluation evaluation;

  private long stepBegan;

  /** Requests with equal keys can be in one cohort. */
  private record Key(
      Linkage linkage,
      Strategy strategy,
      Limits limits,
      @Nullable Batch batch,
      @Nullable PlanMemo memo,
      @Nullable Counters tally,
      int priority,
      boolean repeatsRows) {
    static Key of(Ticket ticket) {
      Submission from = ticket.submission;
      return new Key(
          ticket.linkage(),
          from.strategy,
          from.limits,
          ticket.batch,
          from.memo,
          from.tally,
          ticket.priority(),
          ticket.request.repeatsRows());
    }
  }

  private Cohort(
      Scheduler scheduler,
      Route route,
      Ticket[] tickets,
      @Nullable Evaluation evaluation,
      @Nullable Reservation held) {
    this.scheduler = scheduler;
    this.route = route;
    this.tickets = tickets;
    this.evaluation = evaluation;
    this.held = held;
  }

  static Cohort of(Scheduler scheduler, Ticket... tickets) {
    return new Cohort(scheduler, scheduler.route(tickets[0].linkage()), tickets, null, null);
  }

  /** Groups requests that have not begun. One that writes, or shares nothing, stays alone. */
  static List<Cohort> form(Scheduler scheduler, List<Ticket> tickets) {
    List<List<Ticket>> groups = new ArrayList<>();
    Map<Key, List<Ticket>> open = new HashMap<>();
    List<Ticket> group = null;
    for (Ticket ticket : tickets) {
      if (tickets.size() == 1
          || ticket.linkage().effects() != 0
          || ticket.submission.strategy == Strategy.NONE) {
        groups.add(List.of(ticket));
        continue;
      }
      if (group == null || !isSurelyAlike(group.get(0), ticket)) {
        group = open.get(Key.of(ticket));
      }
      if (group == null || group.size() == Scheduler.CHUNK) {
        group = new ArrayList<>();
        open.put(Key.of(ticket), group);
        groups.add(group);
      }
      group.add(ticket);
    }
    List<Cohort> cohorts = new ArrayList<>(groups.size());
    groups.forEach(members -> cohorts.add(of(scheduler, members.toArray(new Ticket[0]))));
    return cohorts;
  }

  private static boolean isSurelyAlike(Ticket one, Ticket other) {
    return one.submission == other.submission
        && one.linkage() == other.linkage()
        && one.batch == other.batch
        && one.priority() == other.priority()
        && one.request.repeatsRows() == other.request.repeatsRows();
  }

  Submission submission() {
    return tickets[0].submission;
  }

  @Nullable Batch batch() {
    return tickets[0].batch;
  }

  Evaluation evaluation() {
    return requireNonNull(evaluation);
  }

  /** Some members, in rising order, with a share of the given memory. */
  Cohort only(int[] members, @Nullable Reservation share) {
    boolean all = members.length == tickets.length;
    return new Cohort(
        scheduler,
        route,
        all ? tickets : Members.pick(tickets, members),
        evaluation == null || all ? evaluation : evaluation.only(members),
        share);
  }

  @Override
  public @Nullable Cohort run() {
    int[] live = Members.where(tickets.length, member -> !tickets[member].isDone());
    if (live.length == 0) {
      Reservation.release(held);
      return null;
    } else if (live.length < tickets.length) {
      return only(live, held).run();
    }
    Step step = new Step(scheduler, tickets);
    if (tickets.length > 1) {
      stepBegan = System.nanoTime();
      scheduler.stepping.add(this);
    }
    Throwable failure = null;
    try {
      step.take(evaluation);
    } catch (RuntimeException | Error e) {
      failure = e;
    }
    if (tickets.length > 1 && !scheduler.stepping.remove(this)) {
      step.discard();
    } else if (failure == null) {
      return commit(step);
    } else {
      step.discard();
      recover(failure);
    }
    return null;
  }

  /** Takes the first step, but tells nobody. Null if that leaves no call to make. */
  @Nullable Cohort rehearse() {
    Step step = new Step(scheduler, tickets);
    try {
      step.take(null);
    } finally {
      step.discard();
    }
    return step.rest() == null ? null : new Cohort(scheduler, route, tickets, step.rest(), null);
  }

  private @Nullable Cohort commit(Step step) {
    Reservation memory = step.keep(held);
    Evaluation rest = step.rest();
    if (rest == null) {
      Reservation.release(memory);
    }
    step.endAnswered();
    if (rest == null) {
      return null;
    }
    step.members()[0].wrote |= rest.isWriting();
    return new Cohort(scheduler, route, step.members(), rest, memory);
  }

  /** Divides it if its step hangs: a source may be blocked by the arguments of just one member. */
  void relieve(long now) {
    if (now - stepBegan > MAX_STEP_NANOS && scheduler.stepping.remove(this)) {
      divide(List.of());
    }
  }

  private void divide(List<int[]> parts) {
    int half = tickets.length / 2;
    List<Cohort> cohorts = new ArrayList<>();
    for (int[] part :
        parts.isEmpty() ? List.of(range(0, half), range(half, tickets.length)) : parts) {
      cohorts.add(only(part, held == null ? null : held.retain()));
    }
    Reservation.release(held);
    route.add(cohorts);
  }

  private static int[] range(int from, int to) {
    return IntStream.range(from, to).toArray();
  }

  @SuppressWarnings("FutureReturnValueIgnored") // Either way the request goes on or ends.
  private void recover(Throwable cause) {
    if (tickets.length > 1) {
      divide(cause instanceof Divide divide ? divide.parts : List.of());
    } else if (cause instanceof Evaluation.Outdated) {
      startOver();
    } else {
      wasMisjudged(scheduler, tickets[0], cause)
          .thenAccept(
              misjudged -> {
                if (!misjudged) {
                  fail(cause);
                } else if (tickets[0].wrote) {
                  // Its effects cannot run again, but the step that failed can.
                  noteRestart();
                  route.add(List.of(this));
                } else {
                  startOver();
                }
              });
    }
  }

  /** Whether an error about a name or a type may have come from what a source no longer says. */
  static CompletableFuture<Boolean> wasMisjudged(
      Scheduler scheduler, Ticket ticket, Throwable cause) {
    CompletableFuture<Boolean> any = CompletableFuture.completedFuture(false);
    if (cause instanceof Flaw flaw
        && OF_NAMES_AND_TYPES.contains(flaw.code())
        && ticket.restarts < MAX_RESTARTS) {
      for (LiveSource source : ticket.linkage().sources()) {
        any =
            any.thenCombine(
                source.hasChangedSince(ticket.began, scheduler.workers), Boolean::logicalOr);
      }
    }
    return any;
  }

  /** Forgets all that its one request has read, since a source has changed under it. */
  private void startOver() {
    Ticket ticket = tickets[0];
    if (ticket.wrote || ticket.restarts == MAX_RESTARTS) {
      fail(
          new CarpoolException(
              ErrorCode.SOURCE_FAILED,
              ticket.wrote
                  ? "a source changed its names or types after the request's effects had run"
                  : "a source kept changing its names or types while the request ran. Ask again"));
      return;
    }
    Reservation.release(held);
    noteRestart();
    ticket.unsharedBytes = 0;
    ticket.chargedBytes = 0;
    route.arrive(ticket);
  }

  private void noteRestart() {
    tickets[0].restarts++;
    tickets[0].began = System.nanoTime();
  }

  private void fail(Throwable cause) {
    Reservation.release(held);
    scheduler.fail(tickets[0], cause);
  }
}
