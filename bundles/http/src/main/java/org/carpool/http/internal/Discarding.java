package org.carpool.http.internal;

import jakarta.servlet.ReadListener;
import jakarta.servlet.ServletInputStream;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicBoolean;
import org.eclipse.jetty.util.thread.Scheduler;

/**
 * Throws a refused body away for a moment, and then sends the refusal. Many clients read nothing
 * until they have sent everything, and would otherwise see only a broken connection.
 */
final class Discarding implements ReadListener {
  private static final Duration PATIENCE = Duration.ofSeconds(1);

  /** Nothing reads it, so all threads can write to it. */
  private static final byte[] BIN = new byte[64 * 1024];

  private final Exchange exchange;
  private final ServletInputStream in;
  private final Reply refusal;
  private final AtomicBoolean over = new AtomicBoolean();
  private final Scheduler.Task deadline;

  Discarding(Exchange exchange, ServletInputStream in, Reply refusal) {
    this.exchange = exchange;
    this.in = in;
    this.refusal = refusal;
    deadline = exchange.timer().schedule(this::refuse, PATIENCE);
  }

  @Override
  public void onDataAvailable() throws IOException {
    for (int count = 0; count >= 0 && !over.get() && in.isReady(); ) {
      count = in.read(BIN);
    }
  }

  @Override
  public void onAllDataRead() {
    deadline.cancel();
    refuse();
  }

  @Override
  public void onError(Throwable fault) {
    onAllDataRead();
  }

  private void refuse() {
    if (over.compareAndSet(false, true)) {
      exchange.reply(refusal);
    }
  }
}
