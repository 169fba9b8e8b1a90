package org.carpool.core.schedule;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.carpool.api.agent.Answer;
import org.carpool.api.agent.Request;
import org.carpool.core.dispatch.Counters;
import org.carpool.core.dispatch.PlanMemo;
import org.carpool.core.merge.Strategy;
import org.jspecify.annotations.Nullable;

/** Requests that arrived in one call of the engine, and what they have in common. */
final class Submission {
  final long arrival = System.nanoTime();
  final Strategy strategy;
  final Limits limits;

  /** Set for watches, which arrive together only by chance. */
  final @Nullable PlanMemo memo;

  final @Nullable Counters tally;
  final List<Ticket> tickets;
  final AtomicInteger unended;

  /** The earliest deadline of a ticket that may not have ended. Only the clock changes it. */
  private long earliest;

  Submission(
      Scheduler scheduler,
      List<Request> requests,
      Strategy strategy,
      Limits limits,
      @Nullable PlanMemo memo,
      @Nullable Counters tally) {
    this.strategy = strategy;
    this.limits = limits;
    this.memo = memo;
    this.tally = tally;
    tickets = new ArrayList<>(requests.size());
    unended = new AtomicInteger(requests.size());
    long usual = limits.timeout().toNanos();
    long first = scheduler.numbers.getAndAdd(requests.size());
    long shortest = usual;
    for (Request request : requests) {
      Duration own = request.timeout().orElse(null);
      long nanos =
          own == null || own.compareTo(limits.timeout()) > 0
              ? usual
              : own.isNegative() ? 0 : own.toNanos();
      shortest = Math.min(shortest, nanos);
      tickets.add(
          new Ticket(scheduler, this, request, first + tickets.size(), tickets.size() + 1, nanos));
    }
    earliest = arrival + shortest;
  }

  /** Whether its requests may wait for one another. */
  boolean isBatch() {
    return memo == null && tickets.size() > 1;
  }

  List<CompletableFuture<Answer>> replies() {
    List<CompletableFuture<Answer>> replies = new ArrayList<>(tickets.size());
    tickets.forEach(ticket -> replies.add(ticket.reply()));
    return replies;
  }

  /** Adds the tickets whose deadline has passed since this was last asked. */
  void addExpired(long now, List<Ticket> expired) {
    if (now - earliest >= 0) {
      earliest = now + Limits.FOREVER.toNanos();
      for (Ticket ticket : tickets) {
        long deadline = arrival + ticket.allowedNanos;
        if (now - deadline < 0) {
          earliest = deadline - earliest < 0 ? deadline : earliest;
        } else if (!ticket.isDone()) {
          expired.add(ticket);
        }
      }
    }
  }
}
