package org.carpool.testkit;

import static org.junit.jupiter.api.Assertions.fail;

import java.time.Duration;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * Checks that a closed source has no thread left. The source lives its life in a thread group of
 * its own, which every thread that it starts inherits. So the threads of a test's server, or of
 * other tests, are never blamed.
 */
final class CheckThreads {
  /** The JDK's HTTP client takes three seconds to notice that nobody holds it. */
  private static final Duration GRACE = Duration.ofSeconds(5);

  private static final long POLL_MILLIS = 100;
  private static final int FRAMES_SHOWN = 8;

  /** Threads that the JDK starts on first use, for the whole JVM. */
  private static final Pattern OF_THE_JDK =
      Pattern.compile(
          "ForkJoinPool\\.commonPool-.*|CompletableFutureDelayScheduler|Keep-Alive-.*|process reaper.*");

  private CheckThreads() {}

  static void run(Callable<Subject> open, Predicate<Thread> excused) throws Exception {
    ThreadGroup group = new ThreadGroup("carpool-source");
    FutureTask<Boolean> life =
        new FutureTask<>(
            () -> {
              Subject subject = open.call();
              try {
                return subject.probes().isEmpty();
              } finally {
                subject.source().close();
              }
            });
    Thread owner = new Thread(group, life, "carpool-testkit");
    owner.start();
    owner.join();
    try {
      life.get();
    } catch (ExecutionException e) {
      fail(
          "A second source could not be opened, called and closed beside the first: "
              + e.getCause(),
          e.getCause());
    }
    long start = System.nanoTime();
    List<Thread> left = alive(group, excused);
    while (!left.isEmpty() && System.nanoTime() - start < GRACE.toNanos()) {
      System.gc();
      left.get(0).join(POLL_MILLIS);
      left = alive(group, excused);
    }
    if (!left.isEmpty()) {
      fail(
          left.stream()
                  .map(CheckThreads::describe)
                  .collect(
                      Collectors.joining(
                          "\n", "Still running " + GRACE.toSeconds() + " s after close():\n", "\n"))
              + "Stop every thread, executor and timer in Source.close(). Else each redeployment leaks the bundle's classes.");
    }
  }

  private static List<Thread> alive(ThreadGroup group, Predicate<Thread> excused) {
    return Thread.getAllStackTraces().keySet().stream()
        .filter(thread -> group.parentOf(thread.getThreadGroup()))
        .filter(thread -> !OF_THE_JDK.matcher(thread.getName()).matches() && !excused.test(thread))
        .sorted(Comparator.comparing(Thread::getName))
        .toList();
  }

  private static String describe(Thread thread) {
    return Arrays.stream(thread.getStackTrace())
        .limit(FRAMES_SHOWN)
        .map(frame -> "\n      at " + frame)
        .collect(Collectors.joining("", "  thread \"" + thread.getName() + "\"", ""));
  }
}
