package org.carpool.core.schedule;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.carpool.api.CarpoolException;
import org.carpool.api.ErrorCode;
import org.carpool.core.catalog.Catalog;
import org.carpool.core.dispatch.Counters;
import org.carpool.core.template.Flaw;
import org.carpool.core.template.Instance;
import org.carpool.core.template.Linkage;
import org.carpool.core.template.Template;
import org.carpool.core.template.TemplateCache;

/**
 * Lets requests in: finds their templates, refuses what is past a limit, and ties each to a
 * snapshot of the sources. Requests wait here while the engine is paused, or a source that they
 * name is coming.
 */
final class Admission {
  private static final int MAX_LINKAGES = 4096;
  private static final int MAX_RECENT = 16;

  private final Scheduler scheduler;
  private final TemplateCache templates = new TemplateCache();
  private volatile boolean closed;

  /** Changed only under the lock. */
  private volatile Catalog catalog = Catalog.of();

  @GuardedBy("this")
  private final Map<Template, Linkage> linkages = new HashMap<>();

  @GuardedBy("this")
  private List<Ticket> parked = new ArrayList<>();

  @GuardedBy("this")
  private boolean paused;

  Admission(Scheduler scheduler) {
    this.scheduler = scheduler;
  }

  Catalog catalog() {
    return catalog;
  }

  /** Finds a ticket's template, or takes it from the first few texts of its submission. */
  void parse(Ticket ticket, Map<String, Instance> recent) {
    String text = ticket.request.text();
    int most = ticket.submission.limits.requestLength();
    if (text.length() > most) {
      throw new CarpoolException(
          ErrorCode.TOO_LARGE, "the request has more than " + most + " characters");
    }
    Instance instance = recent.get(text);
    if (instance == null) {
      instance = templates.of(text);
      if (recent.size() < MAX_RECENT) {
        recent.put(text, instance);
      }
    }
    ticket.parsed(instance);
  }

  /** Returns the tickets that can start now. The others have failed, or wait. */
  List<Ticket> admit(Submission submission) {
    int room = submission.limits.queueLength() - scheduler.enter(submission);
    List<Counters> counters = scheduler.counters.and(submission.tally);
    Map<Ticket, Throwable> refused = new LinkedHashMap<>(0);
    List<Ticket> accepted = new ArrayList<>(submission.tickets.size());
    Map<String, Instance> recent = new HashMap<>(2);
    CarpoolException full = null;
    counters.forEach(Counters::beginPlanning);
    for (Ticket ticket : submission.tickets) {
      if (closed || accepted.size() >= room) {
        full = full != null ? full : overloaded(submission);
        refused.put(ticket, full);
        continue;
      }
      try {
        parse(ticket, recent);
        accepted.add(ticket);
      } catch (RuntimeException | Error e) {
        refused.put(ticket, e);
      }
    }
    List<Ticket> linked = new ArrayList<>(accepted.size());
    synchronized (this) {
      place(accepted, linked, refused);
    }
    counters.forEach(Counters::endPlanning);
    refused.forEach(scheduler::fail);
    return linked;
  }

  private CarpoolException overloaded(Submission submission) {
    return new CarpoolException(
        ErrorCode.OVERLOADED,
        closed
            ? "the agent is stopping"
            : "the agent has "
                + submission.limits.queueLength()
                + " requests waiting. Try again later");
  }

  /**
   * Parks or links tickets of one submission. Refusals are told later, as that runs client code.
   */
  @GuardedBy("this")
  private void place(List<Ticket> tickets, List<Ticket> linked, Map<Ticket, Throwable> refused) {
    boolean allWait = paused || mustKeepOrder(tickets);
    int first = linked.size();
    Linkage last = null;
    for (Ticket ticket : tickets) {
      if (allWait || waitsForSource(ticket)) {
        parked.add(ticket);
        continue;
      }
      try {
        Template template = ticket.instance().template();
        last = last != null && last.template() == template ? last : linkage(template);
        if (ticket.link(last)) {
          linked.add(ticket);
        }
      } catch (Flaw e) {
        refused.put(ticket, e);
      }
    }
    scheduler.enrol(linked.subList(first, linked.size()));
  }

  @GuardedBy("this")
  private Linkage linkage(Template template) {
    Linkage linkage = linkages.get(template);
    if (linkage == null) {
      linkage = new Linkage(template, catalog);
      if (linkages.size() == MAX_LINKAGES) {
        linkages.clear();
      }
      linkages.put(template, linkage);
    }
    return linkage;
  }

  /** Effects may not overtake a part of their batch that waits. */
  private boolean mustKeepOrder(List<Ticket> tickets) {
    return catalog.anyComing()
        && tickets.stream().anyMatch(ticket -> ticket.submission.isBatch() && writes(ticket))
        && tickets.stream().anyMatch(this::waitsForSource);
  }

  private boolean writes(Ticket ticket) {
    return ticket.instance().template().program().steps().stream()
        .map(step -> catalog.callee(step.call()))
        .anyMatch(callee -> callee != null && callee.isEffect());
  }

  private boolean waitsForSource(Ticket ticket) {
    return catalog.anyComing()
        && ticket.instance().template().program().sources().stream().anyMatch(catalog::isComing)
        && !hasWaitedEnough(ticket, System.nanoTime());
  }

  private static boolean hasWaitedEnough(Ticket ticket, long now) {
    return now - ticket.submission.arrival >= ticket.submission.limits.swapWait().toNanos();
  }

  /** Starts the parked tickets that are free now, so that their first calls meet. */
  void review() {
    List<Ticket> freed = new ArrayList<>();
    Map<Ticket, Throwable> refused = new LinkedHashMap<>(0);
    synchronized (this) {
      List<Ticket> waiting = parked;
      parked = new ArrayList<>();
      waiting.removeIf(Ticket::isDone);
      for (List<Ticket> own : Ticket.runs(waiting, ticket -> ticket.submission)) {
        place(own, freed, refused);
      }
    }
    refused.forEach(scheduler::fail);
    scheduler.start(freed);
  }

  void publish(Catalog next, boolean anySourceLeft) {
    synchronized (this) {
      catalog = next;
      linkages.clear();
    }
    if (anySourceLeft) {
      templates.clear();
    }
    review();
  }

  void pause(boolean holdBack) {
    synchronized (this) {
      paused = holdBack && !closed;
    }
    review();
  }

  void close() {
    closed = true;
    pause(false);
  }

  /** Whether a parked ticket has ended, or has waited long enough for its source. */
  synchronized boolean needsReview(long now) {
    Ticket oldest = parked.isEmpty() ? null : parked.get(0);
    return oldest != null && (oldest.isDone() || (!paused && hasWaitedEnough(oldest, now)));
  }
}
