package org.carpool.core.schedule;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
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
 * <p>A step changes nothing until it has succeeded. If it fails or grows too large, the cohort is
 * divided and its parts take the step again. So an error is only ever told to a cohort of one, and
 * is the one that its request would have met alone.
 */
final class Cohort implements Errand {
  private static final int MAX_RESTARTS = 8;
  private static final long MAX_BINDING_NANOS = 100_000_000;
  private static final Set<ErrorCode> OF_NAMES_AND_TYPES =
      Set.of(ErrorCode.BAD_ARGUMENT, ErrorCode.UNKNOWN_FIELD, ErrorCode.TYPE_MISMATCH);

  final Ticket[] tickets;
  final Route route;

  /**
   * For each member, its share of the memory of its rows and tuples. It goes where the member goes.
   */
  final @Nullable Reservation[] held;

  private final Scheduler scheduler;

  /** Null before the first step. */
  private final @Nullable Evaluation evaluation;

  /**
   * The step that several members are taking. Whoever takes it out decides what becomes of them.
   */
  private final AtomicReference<@Nullable Step> running = new AtomicReference<>();

  /** The members that go on when a hanging step ends at last. */
  private volatile @Nullable Cohort leftBehind;

  // What the clock last saw being bound, and since when.
  private BindCalls.@Nullable Progress seen;
  private long seenSince;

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
      @Nullable Reservation[] held) {
    this.scheduler = scheduler;
    this.route = route;
    this.tickets = tickets;
    this.evaluation = evaluation;
    this.held = held;
  }

  static Cohort of(Scheduler scheduler, Ticket... tickets) {
    return new Cohort(
        scheduler,
        scheduler.route(tickets[0].linkage()),
        tickets,
        null,
        new Reservation[tickets.length]);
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

  Agenda agenda() {
    return evaluation().agenda;
  }

  /** Some members, in rising order. */
  Cohort only(int[] members) {
    return members.length == tickets.length
        ? this
        : new Cohort(
            scheduler,
            route,
            Members.pick(tickets, members),
            evaluation == null ? null : evaluation.only(members),
            Members.pick(held, members));
  }

  @Override
  public @Nullable Cohort run() {
    int[] live = Members.where(tickets.length, member -> !tickets[member].isDone());
    if (live.length < tickets.length) {
      releaseAllBut(live);
      return live.length == 0 ? null : only(live).run();
    }
    Step step = new Step(scheduler, tickets);
    if (tickets.length > 1) {
      running.set(step);
      scheduler.stepping.add(this);
    }
    Throwable failure = null;
    try {
      step.take(evaluation);
    } catch (RuntimeException | Error e) {
      failure = e;
    }
    boolean wasRelieved = false;
    if (tickets.length > 1) {
      wasRelieved = running.getAndSet(null) == null;
      scheduler.stepping.remove(this);
    }
    if (failure == null && !wasRelieved) {
      return commit(step);
    }
    step.discard();
    if (wasRelieved) {
      route.add(List.of(requireNonNull(leftBehind)));
    } else {
      recover(requireNonNull(failure));
    }
    return null;
  }

  private void releaseAllBut(int[] kept) {
    for (int member = 0, next = 0; member < held.length; member++) {
      if (next < kept.length && kept[next] == member) {
        next++;
      } else {
        Reservation.release(held[member]);
      }
    }
  }

  /** Takes the first step, but tells nobody. Null if that leaves no call to make. */
  @Nullable Cohort rehearse() {
    Step step = new Step(scheduler, tickets);
    try {
      step.take(null);
    } finally {
      step.discard();
    }
    return step.rest() == null ? null : new Cohort(scheduler, route, tickets, step.rest(), held);
  }

  private @Nullable Cohort commit(Step step) {
    Evaluation rest = step.rest();
    int[] going = rest == null ? new int[0] : step.places();
    releaseAllBut(going);
    @Nullable Reservation[] memory = step.keep(Members.pick(held, going));
    step.endAnswered();
    if (rest == null) {
      return null;
    }
    tickets[going[0]].wrote |= rest.isWriting();
    return new Cohort(scheduler, route, Members.pick(tickets, going), rest, memory);
  }

  /**
   * If a source is blocked by the arguments of some members, lets the others go on without them.
   */
  void relieve(long now) {
    Step step = running.get();
    BindCalls.Progress progress = step == null ? null : step.progress();
    if (progress == null || !progress.equals(seen)) {
      seen = progress;
      seenSince = now;
    } else if (step != null && now - seenSince > MAX_BINDING_NANOS) {
      BitSet blocked = new BitSet();
      int[] places = step.places();
      IntStream.range(0, places.length)
          .filter(progress::concerns)
          .forEach(i -> blocked.set(places[i]));
      if (blocked.cardinality() < tickets.length && progress.equals(step.progress())) {
        leftBehind = only(blocked.stream().toArray());
        if (running.compareAndSet(step, null)) {
          step.abandon();
          route.add(List.of(only(Members.where(tickets.length, member -> !blocked.get(member)))));
        }
      }
    }
  }

  private void divide(List<int[]> parts) {
    int half = tickets.length / 2;
    route.add(
        (parts.isEmpty() ? List.of(range(0, half), range(half, tickets.length)) : parts)
            .stream().map(this::only).toList());
  }

  private static int[] range(int from, int to) {
    return IntStream.range(from, to).toArray();
  }

  @SuppressWarnings("FutureReturnValueIgnored") // Either way the request goes on or ends.
  private void recover(Throwable cause) {
    if (tickets.length > 1) {
      divide(cause instanceof Divide divide ? divide.parts : List.of());
    } else if (cause instanceof Agenda.Outdated) {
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
    Reservation.release(held[0]);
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
    Reservation.release(held[0]);
    scheduler.fail(tickets[0], cause);
  }
}
