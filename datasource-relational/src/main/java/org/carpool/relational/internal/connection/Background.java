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
  /** Three may be held up by a load, and two by the catalogue; one is left to cancel. */
  private static final int THREADS = 6;

  private static final int MAX_LOGGED = 100;
  private static final Logger LOG = LoggerFactory.getLogger(Background.class);

  private final ScheduledThreadPoolExecutor executor;
  private final Set<String> logged = ConcurrentHashMap.newKeySet();

  /** For work that may take a connection for long, and so has to take turns. */
  private final ScheduledThreadPoolExecutor inTurn;

  public Background(String source) {
    executor = executor(source, THREADS);
    inTurn = executor(source, 1);
  }

  private static ScheduledThreadPoolExecutor executor(String source, int threads) {
    ScheduledThreadPoolExecutor made =
        new ScheduledThreadPoolExecutor(
            threads,
            task -> {
              Thread thread = new Thread(task, "carpool-relational-" + source);
              thread.setDaemon(true);
              return thread;
            },
            new ThreadPoolExecutor.DiscardPolicy());
    made.setExecuteExistingDelayedTasksAfterShutdownPolicy(false);
    return made;
  }

  /** As {@link #submit}, but no two such tasks run at once. */
  public Future<?> submitInTurn(Runnable task) {
    return inTurn.submit(logged(task));
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The task logs its own failure.
  public void everyInTurn(long millis, Runnable task) {
    inTurn.scheduleWithFixedDelay(logged(task), millis, millis, TimeUnit.MILLISECONDS);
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
    inTurn.shutdown();
  }

  public boolean isStopped() {
    return executor.isShutdown();
  }

  public void awaitStop(Duration limit) throws InterruptedException {
    long end = System.nanoTime() + limit.toNanos();
    executor.awaitTermination(limit.toNanos(), TimeUnit.NANOSECONDS);
    inTurn.awaitTermination(end - System.nanoTime(), TimeUnit.NANOSECONDS);
  }
}
