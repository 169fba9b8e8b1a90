package org.carpool.core.execute;

import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicInteger;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The engine's threads. How many are busy is bounded by routes and lanes, not here. */
final class Workers implements Executor {
  private static final Logger LOG = LoggerFactory.getLogger(Workers.class);

  private final AtomicInteger created = new AtomicInteger();
  private volatile ExecutorService pool = Executors.newCachedThreadPool(this::newThread);

  Thread newThread(Runnable task) {
    Thread thread = new Thread(null, task, "carpool-" + created.incrementAndGet(), 0, false);
    thread.setDaemon(true);
    thread.setContextClassLoader(Workers.class.getClassLoader());
    thread.setUncaughtExceptionHandler(
        (failed, cause) -> LOG.error("{} died", failed.getName(), cause));
    return thread;
  }

  @Override
  public void execute(Runnable task) {
    try {
      pool.execute(task);
    } catch (RejectedExecutionException e) {
      // The pool was renewed or closed just now, and the task may hold a lane.
      newThread(task).start();
    }
  }

  /**
   * Lets the present threads end: their thread-locals may hold the classes of a source that left.
   */
  void renew() {
    ExecutorService old = pool;
    pool = Executors.newCachedThreadPool(this::newThread);
    old.shutdown();
  }

  void close() {
    pool.shutdown();
  }
}
