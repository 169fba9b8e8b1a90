package org.carpool.relational.internal.connection;

import java.time.Duration;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The threads on which a source watches its files and its catalogue, and cancels statements. */
public final class Background {
  /**
   * Three may be held up by a load, three by the catalogue and statistics; one is left to cancel.
   */
  private static final int THREADS = 7;

  private static final int MAX_LOGGED = 100;
  private static final Logger LOG = LoggerFactory.getLogger(Background.class);

  private final ScheduledThreadPoolExecutor executor;
  private final Set<String> logged = ConcurrentHashMap.newKeySet();

  public Background(String source) {
    executor =
        new ScheduledThreadPoolExecutor(
            THREADS,
            task -> {
              Thread thread = new Thread(task, "carpool-relational-" + source);
              thread.setDaemon(true);
              return thread;
            },
            new ThreadPoolExecutor.DiscardPolicy());
    executor.setExecuteExistingDelayedTasksAfterShutdownPolicy(false);
  }

  public Future<?> submit(Runnable task) {
    return executor.submit(logged(task));
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The task logs its own failure.
  public void after(long millis, Runnable task) {
    executor.schedule(logged(task), millis, TimeUnit.MILLISECONDS);
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The task logs its own failure.
  public void every(long millis, Runnable task) {
    executor.scheduleWithFixedDelay(logged(task), millis, millis, TimeUnit.MILLISECONDS);
  }

  /** A task that fails again and again in the same way is logged once. */
  private Runnable logged(Runnable task) {
    return () -> {
      try {
        task.run();
      } catch (RuntimeException | LinkageError e) {
        if (logged.size() < MAX_LOGGED && logged.add(e.toString())) {
          LOG.warn("A background task failed", e);
        }
      }
    };
  }

  /** Starts no more tasks. None is interrupted, since Derby would lose its files' channels. */
  public void stop() {
    executor.shutdown();
  }

  public boolean isStopped() {
    return executor.isShutdown();
  }

  public void awaitStop(Duration limit) throws InterruptedException {
    executor.awaitTermination(limit.toMillis(), TimeUnit.MILLISECONDS);
  }
}
