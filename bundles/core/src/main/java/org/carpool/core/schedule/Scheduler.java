package org.carpool.core.schedule;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.atomic.AtomicLong;
import org.carpool.api.CarpoolException;
import org.carpool.api.ErrorCode;
import org.carpool.api.agent.Answer;
import org.carpool.core.dispatch.Ask;
import org.carpool.core.dispatch.Counters;
import org.carpool.core.dispatch.Dispatcher;
import org.carpool.core.dispatch.Memory;
import org.carpool.core.dispatch.Workers;
import org.carpool.core.template.Linkage;
import org.jspecify.annotations.Nullable;

/** Moves requests between routes, batches, the order of effects and the sources' lanes. */
final class Scheduler {
  /** The most requests of a batch that start at once, so that its time stays in proportion. */
  static final int CHUNK = 16_384;

  final Workers workers = new Workers();
  final ScheduledExecutorService clock =
      Executors.newSingleThreadScheduledExecutor(workers::newThread);
  final Counters counters = new Counters();
  final Memory memory = new Memory();
  final Dispatcher dispatcher = new Dispatcher(workers, clock, counters, memory);
  final AtomicLong numbers = new AtomicLong();

  // What the clock looks after.
  final Set<Submission> submissions = ConcurrentHashMap.newKeySet();
  final Set<Wave> waves = ConcurrentHashMap.newKeySet();
  final Set<Cohort> stepping = ConcurrentHashMap.newKeySet();
  private final Set<Batch> batches = ConcurrentHashMap.newKeySet();
  private final Set<Route> meetings = ConcurrentHashMap.newKeySet();
  private final Map<List<String>, Route> routes = new ConcurrentHashMap<>();

  private final Replies replies = new Replies(workers);
  private final EffectOrder effects = new EffectOrder(dispatcher);

  /** How many requests were ended from outside their cohorts. */
  private final AtomicLong aborted = new AtomicLong();

  /** Counts a submission in, and returns how many requests were in flight before. */
  int enter(Submission submission) {
    if (!submission.tickets.isEmpty()) {
      submissions.add(submission);
    }
    if (submission.tally != null) {
      submission.tally.enter(submission.tickets.size());
    }
    return counters.enter(submission.tickets.size());
  }

  /**
   * Holds the sources of one submission's linked tickets open, and notes their effects in order.
   */
  void enrol(List<Ticket> tickets) {
    boolean writes = false;
    for (List<Ticket> alike : Ticket.runs(tickets, Ticket::linkage)) {
      Linkage linkage = alike.get(0).linkage();
      linkage.sources().forEach(source -> source.acquire(alike.size()));
      writes |= linkage.effects() != 0;
    }
    if (writes) {
      effects.enrol(tickets);
    }
  }

  Route route(Linkage linkage) {
    return routes.computeIfAbsent(
        linkage.template().program().sources(), unused -> Route.ofSources(this));
  }

  /** Starts tickets, in the order of their arrival, so that their first calls meet. */
  void start(List<Ticket> tickets) {
    if (tickets.size() == 1) {
      route(tickets.get(0).linkage()).arrive(tickets.get(0));
      return;
    }
    List<Ticket> starting = new ArrayList<>(Math.min(tickets.size(), CHUNK));
    for (List<Ticket> own : Ticket.runs(tickets, ticket -> ticket.submission)) {
      boolean writes = own.stream().anyMatch(ticket -> ticket.linkage().effects() != 0);
      starting.addAll(own.get(0).submission.isBatch() ? firstChunk(own, writes) : own);
    }
    if (!starting.isEmpty()) {
      meet(starting);
    }
  }

  private void meet(List<Ticket> tickets) {
    tickets.forEach(ticket -> ticket.startedWithOthers = true);
    Route meeting = Route.ofMeeting(this, tickets.get(0).submission.memo != null);
    meeting.add(Cohort.form(this, tickets));
    meetings.add(meeting);
  }

  /** Effects wait for all reads of their batch, which therefore starts whole. */
  private List<Ticket> firstChunk(List<Ticket> tickets, boolean writes) {
    List<Ticket> chunk = writes ? tickets : tickets.subList(0, Math.min(tickets.size(), CHUNK));
    List<Ticket> rest = tickets.subList(chunk.size(), tickets.size());
    Runnable sequel = () -> workers.execute(() -> meet(firstChunk(rest, false)));
    batches.add(new Batch(chunk, writes, rest.isEmpty() ? null : sequel));
    return chunk;
  }

  /** Hands cohorts that can advance to their routes. */
  void advance(List<Cohort> cohorts) {
    for (Cohort cohort : cohorts) {
      cohort.route.add(List.of(cohort));
    }
  }

  /** The cohorts that leave now that one has its next wave ready. It may wait for its batch. */
  List<Cohort> muster(@Nullable Cohort ready) {
    Batch batch = ready == null ? null : ready.batch();
    return ready == null
        ? List.of()
        : batch == null ? List.of(ready) : batch.arrive(ready, memory.isTight());
  }

  /**
   * Sends the waves that cohorts have ready.
   *
   * @param lendThread whether this thread may make one of their calls
   */
  void send(List<Cohort> cohorts, boolean lendThread) {
    if (cohorts.isEmpty()) {
      return;
    }
    DeferLargeCalls.apply(cohorts);
    List<Ask> reads = new ArrayList<>();
    List<Wave> writers = new ArrayList<>(0);
    for (Cohort cohort : cohorts) {
      Wave wave = new Wave(this, cohort, cohort.tickets[0].number);
      wave.launch();
      if (cohort.evaluation().isWriting()) {
        writers.add(wave);
      } else {
        reads.addAll(wave.asks());
      }
    }
    if (!writers.isEmpty()) {
      effects.offer(writers);
    }
    dispatcher.ask(reads, lendThread);
  }

  void fail(Ticket ticket, Throwable cause) {
    if (!ticket.isDone()) {
      end(List.of(ticket), List.of(ticket.failure(cause)), true);
    }
  }

  /** Fails a request wherever it is. Its cohort and its calls find out in time. */
  void abort(Ticket ticket, CarpoolException cause) {
    fail(ticket, cause);
    aborted.incrementAndGet();
    dispatcher.noteAbandoned();
  }

  /**
   * Ends requests, each with its answer. All that they hold is let go before any client hears.
   *
   * @param mayBlock whether clients' code may run on this thread
   */
  void end(List<Ticket> tickets, List<Answer> answers, boolean mayBlock) {
    List<Ticket> ended = new ArrayList<>(tickets.size());
    List<Ticket> linked = new ArrayList<>(tickets.size());
    List<Answer> given = new ArrayList<>(tickets.size());
    for (int i = 0; i < tickets.size(); i++) {
      Ticket.Ending ending = tickets.get(i).end();
      if (ending != Ticket.Ending.ENDED_BEFORE) {
        ended.add(tickets.get(i));
        given.add(answers.get(i));
      }
      if (ending == Ticket.Ending.HELD_SOURCES) {
        linked.add(tickets.get(i));
      }
    }
    letGo(linked);
    int done = 0;
    for (List<Ticket> own : Ticket.runs(ended, ticket -> ticket.submission)) {
      int failures = 0;
      for (int end = done + own.size(); done < end; done++) {
        failures += given.get(done) instanceof Answer.Failure ? 1 : 0;
      }
      Submission submission = own.get(0).submission;
      if (submission.unended.addAndGet(-own.size()) == 0) {
        submissions.remove(submission);
      }
      for (Counters each : counters.and(submission.tally)) {
        each.leave(own.size(), failures);
      }
    }
    replies.give(ended, given, mayBlock);
  }

  private void letGo(List<Ticket> linked) {
    for (List<Ticket> alike : Ticket.runs(linked, Ticket::linkage)) {
      Linkage linkage = alike.get(0).linkage();
      linkage.sources().forEach(source -> source.release(alike.size()));
      if (linkage.effects() != 0) {
        alike.forEach(effects::forget);
      }
    }
    for (List<Ticket> mates : Ticket.runs(linked, ticket -> ticket.batch)) {
      Batch batch = mates.get(0).batch;
      if (batch != null) {
        send(batch.leave(mates), false);
      }
    }
  }

  /** Stops counting on threads that hang in a source, which may just have been replaced. */
  void writeOffStuckThreads() {
    routes.values().forEach(Route::writeOffIfStuck);
  }

  /** All that happens by the clock. Nothing here may block, so requests end on other threads. */
  void tick(long now) {
    List<Ticket> expired = new ArrayList<>(0);
    submissions.forEach(submission -> submission.addExpired(now, expired));
    if (!expired.isEmpty()) {
      workers.execute(() -> expired.forEach(this::timeOut));
    }
    batches.removeIf(Batch::isOver);
    for (Batch batch : batches) {
      List<Cohort> late = batch.overdue(now);
      if (!late.isEmpty()) {
        workers.execute(() -> send(late, false));
      }
    }
    long aborts = aborted.get();
    dispatcher.resume(waves.stream().filter(wave -> wave.review(aborts)).toList(), false);
    stepping.forEach(cohort -> cohort.relieve(now));
    meetings.removeIf(Route::isIdle);
    meetings.forEach(meeting -> meeting.relieve(now));
    routes.values().forEach(route -> route.relieve(now));
    replies.relieve(now);
    dispatcher.tick(now);
  }

  private void timeOut(Ticket ticket) {
    abort(
        ticket,
        new CarpoolException(
            ErrorCode.TIMEOUT, "no answer within " + ticket.allowedNanos / 1_000_000 + " ms"));
  }
}
