package org.carpool.core.dispatch;

import java.security.AccessController;
import java.security.PrivilegedAction;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicInteger;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The engine's threads. How many are busy is bounded by routes and lanes, not here. */
public final class Workers implements Executor {
  private static final Logger LOG = LoggerFactory.getLogger(Workers.class);

  private static final int MAX_DEPTH = 8;

  private final AtomicInteger created = new AtomicInteger();
  private volatile ExecutorService pool = Executors.newCachedThreadPool(this::newThread);

  private static final class Worker extends Thread {
    private int depth;

    Worker(Runnable task, String name) {
      super(null, task, name, 0, false);
    }
  }

  /**
   * Runs a task on this thread if that is one of the engine's, and not deep in such tasks already.
   * A client's thread is never kept for the requests of others.
   */
  void runHereOrLater(Runnable task) {
    if (Thread.currentThread() instanceof Worker worker && worker.depth < MAX_DEPTH) {
      worker.depth++;
      try {
        task.run();
      } finally {
        worker.depth--;
      }
    } else {
      execute(task);
    }
  }

  /**
   * Makes a thread that keeps no bundle alive. Unless it is made as a privileged action, a thread
   * holds the class loaders of the code that asked for it, and hands them on to those it makes.
   */
  @SuppressWarnings("removal") // Java 17 has no other way.
  public Thread newThread(Runnable task) {
    PrivilegedAction<Thread> make = () -> new Worker(task, "carpool-" + created.incrementAndGet());
    Thread thread = AccessController.doPrivileged(make);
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
  public void renew() {
    ExecutorService old = pool;
    pool = Executors.newCachedThreadPool(this::newThread);
    old.shutdown();
  }

  public void close() {
    pool.shutdown();
  }
}
