package org.carpool.core.schedule;

import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.carpool.api.agent.Answer;
import org.carpool.core.dispatch.Workers;

/**
 * Completes futures. That runs clients' code, which may block, so the answers that wait behind it
 * are kept where another thread can take them.
 */
final class Replies {
  private static final long PATIENCE_NANOS = 5_000_000;

  private final Workers workers;
  private final Queue<Runnable> waiting = new ConcurrentLinkedQueue<>();
  private volatile long lastMove = System.nanoTime();

  Replies(Workers workers) {
    this.workers = workers;
  }

  /**
   * Gives tickets their answers.
   *
   * @param mayBlock whether clients' code may run on this thread
   */
  void give(List<Ticket> tickets, List<Answer> answers, boolean mayBlock) {
    boolean anyWaits = false;
    for (int i = 0; i < tickets.size(); i++) {
      Ticket ticket = tickets.get(i);
      Answer answer = answers.get(i);
      if ((mayBlock && tickets.size() == 1) || !ticket.isAwaited()) {
        ticket.give(answer);
      } else {
        waiting.add(() -> ticket.give(answer));
        anyWaits = true;
      }
    }
    if (anyWaits && mayBlock) {
      drain();
    } else if (anyWaits) {
      workers.execute(this::drain);
    }
  }

  private void drain() {
    for (Runnable next = waiting.poll(); next != null; next = waiting.poll()) {
      lastMove = System.nanoTime();
      next.run();
    }
  }

  /** Adds a thread if nothing has moved for a while. */
  void relieve(long now) {
    if (!waiting.isEmpty() && now - lastMove > PATIENCE_NANOS) {
      workers.execute(this::drain);
    }
  }
}
