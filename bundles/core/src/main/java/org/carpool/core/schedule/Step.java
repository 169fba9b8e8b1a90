package org.carpool.core.schedule;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.carpool.api.CarpoolException;
import org.carpool.api.ErrorCode;
import org.carpool.api.agent.Answer;
import org.carpool.core.dispatch.Counters;
import org.carpool.core.dispatch.Reservation;
import org.carpool.core.operator.AnswerRows;
import org.carpool.core.operator.Members;
import org.carpool.core.operator.Meter;
import org.carpool.core.operator.Projection;
import org.carpool.core.template.Linkage;
import org.jspecify.annotations.Nullable;

/**
 * One attempt to move a cohort on as far as it can go without a source. It meters the work: a lone
 * request may use its whole quota, while several are divided long before any could hurt the others.
 */
final class Step implements Meter {
  private static final long MAX_SHARED_BYTES = 32 << 20;
  private static final int MAX_SHARED_PULSES = 256;

  private final Scheduler scheduler;
  private final boolean isLone;
  private final Submission submission;
  private final List<Ticket> answered = new ArrayList<>();
  private final List<Answer> answers = new ArrayList<>();

  /** Those that have no answer yet, and their evaluation. */
  private Ticket[] members;

  /** The places of those members in the cohort. */
  private volatile int[] places;

  private volatile @Nullable BindCalls binding;
  private volatile boolean abandoned;
  private @Nullable Evaluation rest;
  private long bytes;
  private int pulses;

  Step(Scheduler scheduler, Ticket[] members) {
    this.scheduler = scheduler;
    this.members = members;
    this.places = Members.where(members.length, member -> true);
    this.isLone = members.length == 1;
    this.submission = members[0].submission;
  }

  /** Goes on from an evaluation whose wave is answered, or from the start. That stays as it is. */
  void take(@Nullable Evaluation before) {
    if (before != null) {
      Evaluation next = before.copy();
      rest = next.agenda.settleFailures() ? next : goOn(next);
      return;
    }
    List<Counters> counters = scheduler.counters.and(submission.tally);
    counters.forEach(Counters::beginPlanning);
    try {
      rest = begin();
    } finally {
      counters.forEach(Counters::endPlanning);
    }
  }

  private @Nullable Evaluation begin() {
    Linkage linkage = members[0].linkage();
    @Nullable Object[][] fixed = new Object[members.length][];
    for (int member = 0; member < fixed.length; member++) {
      Ticket ticket = members[member];
      fixed[member] =
          linkage
              .template()
              .fixedValues(ticket.instance().constants(), ticket.request.parameters());
    }
    Evaluation begun = new Evaluation(linkage, fixed);
    Evaluation live = narrow(begun, begun.begin(this));
    return live == null || live.agenda.hasAsks() ? live : goOn(live);
  }

  private @Nullable Evaluation goOn(Evaluation answeredWave) {
    Evaluation live = answeredWave;
    do {
      live = narrow(live, live.absorb(this));
      if (live == null) {
        return null;
      } else if (live.isComplete()) {
        Projection projection =
            live.project(this, members[0].request.repeatsRows(), submission.limits.answerRows());
        for (int member = 0; member < members.length; member++) {
          answer(members[member], projection.rows(member));
        }
        return null;
      }
      live.askNextWave(this);
    } while (!live.agenda.hasAsks());
    return live;
  }

  /** Answers with no rows all but the given members. */
  private @Nullable Evaluation narrow(Evaluation evaluation, int[] live) {
    if (live.length == members.length) {
      return evaluation;
    }
    for (int member = 0, next = 0; member < members.length; member++) {
      if (next < live.length && live[next] == member) {
        next++;
      } else {
        answer(members[member], AnswerRows.NONE);
      }
    }
    members = Members.pick(members, live);
    int[] before = places;
    places = Arrays.stream(live).map(member -> before[member]).toArray();
    return live.length == 0 ? null : evaluation.only(live);
  }

  private void answer(Ticket ticket, List<List<@Nullable Object>> rows) {
    answered.add(ticket);
    answers.add(ticket.answer(rows));
  }

  /** The evaluation of the members that have a wave ready; null if all have their answers. */
  @Nullable Evaluation rest() {
    return rest;
  }

  int[] places() {
    return places;
  }

  /** Notes whose calls are being bound, or that none are. */
  void binding(@Nullable BindCalls calls) {
    binding = calls;
  }

  BindCalls.@Nullable Progress progress() {
    BindCalls calls = binding;
    return calls == null ? null : calls.progress();
  }

  /** Makes it stop before the next call that it would bind. */
  void abandon() {
    abandoned = true;
  }

  void requireNotAbandoned() {
    if (abandoned) {
      throw Divide.inHalves();
    }
  }

  /** No client's code may run on this thread while other members still have to be sent on. */
  void endAnswered() {
    if (!answered.isEmpty()) {
      scheduler.end(answered, answers, rest == null);
    }
  }

  /** Adds what it has reserved to the shares of the members that go on, and returns them. */
  @Nullable Reservation[] keep(@Nullable Reservation[] shares) {
    if (bytes > 0) {
      Reservation tuples = new Reservation(scheduler.memory, bytes, List.of());
      for (int i = 0; i < shares.length; i++) {
        Reservation before = shares[i];
        shares[i] =
            before == null
                ? tuples.retain()
                : new Reservation(scheduler.memory, 0, List.of(before, tuples.retain()));
      }
      Reservation.release(tuples);
      if (isLone && shares.length > 0) {
        members[0].chargedBytes += bytes;
      }
    }
    return shares;
  }

  void discard() {
    scheduler.memory.release(bytes);
  }

  @Override
  public void hold(long more) {
    if (!isLone && bytes + more > Math.min(MAX_SHARED_BYTES, scheduler.memory.limit() / 16)) {
      throw Divide.inHalves();
    }
    requireWanted();
    scheduler.memory.reserve(more, (isLone ? members[0].chargedBytes : 0) + bytes + more);
    bytes += more;
  }

  @Override
  public void pulse() {
    if (!isLone && ++pulses > MAX_SHARED_PULSES) {
      throw Divide.inHalves();
    }
    requireWanted();
  }

  private void requireWanted() {
    if (isLone && members[0].isDone()) {
      throw new CarpoolException(ErrorCode.TIMEOUT, "the request has ended");
    }
  }

  @Override
  public void noteReusedJoin() {
    scheduler.counters.noteReusedJoin();
  }
}
