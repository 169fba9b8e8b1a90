package org.carpool.core.agent.source;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The latest things that sources have told the user, such as how a file was read. */
public final class Notices {
  private static final Logger LOG = LoggerFactory.getLogger(Notices.class);
  private static final int KEPT = 1000;

  private final Deque<String> latest = new ArrayDeque<>();
  private long count;

  void add(String notice) {
    LOG.info("{}", notice);
    synchronized (this) {
      count++;
      latest.add(notice);
      if (latest.size() > KEPT) {
        latest.remove();
      }
    }
  }

  /** What gives, at each call, the notices since its last. A slow reader holds up no source. */
  public synchronized Supplier<List<String>> follow(boolean fromTheStart) {
    AtomicLong seen = new AtomicLong(fromTheStart ? 0 : count);
    return () -> since(seen);
  }

  private synchronized List<String> since(AtomicLong seen) {
    long unseen = count - seen.getAndSet(count);
    return latest.stream().skip(Math.max(0, latest.size() - unseen)).toList();
  }
}
