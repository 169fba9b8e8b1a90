package org.carpool.core.execute;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import org.carpool.core.cceg.Flatten;
import org.carpool.core.syntax.Fault;
import org.carpool.core.syntax.RequestParser;

/**
 * Parses each request text once. Texts not used for a whole generation are forgotten, so that
 * clients which never repeat themselves cannot fill the heap.
 */
final class PreparedRequests {
  /** A prepared request takes about this many bytes for each character of its text. */
  private static final int BYTES_PER_CHAR = 30;

  private final long generationChars = Runtime.getRuntime().maxMemory() / 16 / BYTES_PER_CHAR;
  private final AtomicLong youngChars = new AtomicLong();
  private volatile Map<String, Prepared> young = new ConcurrentHashMap<>();
  private volatile Map<String, Prepared> old = Map.of();

  /** Throws a {@link Fault} if the text is no safe request. */
  Prepared of(String text) {
    Prepared prepared = young.get(text);
    if (prepared != null) {
      return prepared;
    }
    prepared = old.get(text);
    if (prepared == null) {
      prepared = new Prepared(Flatten.compile(RequestParser.parse(text)));
    }
    if (youngChars.addAndGet(text.length()) > generationChars) {
      youngChars.set(0);
      old = young;
      young = new ConcurrentHashMap<>();
    }
    young.put(text, prepared);
    return prepared;
  }
}
