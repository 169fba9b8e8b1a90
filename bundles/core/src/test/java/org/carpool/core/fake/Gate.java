package org.carpool.core.fake;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;

/** Holds a source's calls until a test opens it. */
public final class Gate {
  private final Semaphore arrived = new Semaphore(0);
  private final CountDownLatch open = new CountDownLatch(1);

  public void pass() {
    arrived.release();
    try {
      if (!open.await(30, TimeUnit.SECONDS)) {
        throw new AssertionError("the gate was never opened");
      }
    } catch (InterruptedException e) {
      throw new IllegalStateException("interrupted", e);
    }
  }

  public void awaitArrival() throws InterruptedException {
    assertThat(arrived.tryAcquire(30, TimeUnit.SECONDS)).as("a call arrived").isTrue();
  }

  public void open() {
    open.countDown();
  }
}
