package org.carpool.core.agent.source;

/** Makes the agent's short-lived threads. A pooled one would keep an old bundle's thread-locals. */
public final class Threads {
  private Threads() {}

  /** A thread that has not started, and will not keep the process alive. */
  public static Thread named(String job, Runnable work) {
    Thread thread = new Thread(null, work, "carpool-" + job, 0, false);
    thread.setDaemon(true);
    thread.setContextClassLoader(ClassLoader.getPlatformClassLoader());
    return thread;
  }
}
