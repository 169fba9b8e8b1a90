package org.carpool.core.invariant.check;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.carpool.api.CarpoolException;
import org.carpool.api.ErrorCode;
import org.carpool.api.Names;
import org.carpool.api.Schema;
import org.carpool.api.Type;
import org.carpool.api.source.Arguments;
import org.carpool.api.source.CodeCall;
import org.carpool.api.source.Hints;
import org.carpool.api.source.Read;
import org.carpool.api.source.Source;
import org.carpool.core.syntax.Term;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Reads from sources directly, one call at a time, with nothing shared: a check must not go through
 * the planner, which believes the invariants. It never runs an effect. Whatever goes wrong is a
 * {@link CarpoolException}.
 */
public final class LiveSources {
  private static final Logger LOG = LoggerFactory.getLogger(LiveSources.class);
  private static final Duration MAX_WAIT = Duration.ofSeconds(30);

  private final Map<String, Map<String, CodeCall>> functions = new HashMap<>();
  private final Map<String, Integer> callsPerSecond;
  private final Map<String, Long> nextCallNanos = new HashMap<>();
  private final Map<Read, List<Arguments>> drawn =
      Collections.synchronizedMap(new IdentityHashMap<>());
  private final List<Probe> examples = new ArrayList<>();

  /** Work that a source does. */
  private interface Work {
    void run() throws Exception;
  }

  /**
   * Prepares to read.
   *
   * @param sources by their names
   * @param callsPerSecond the rate limits of those that have one
   */
  public LiveSources(Map<String, Source> sources, Map<String, Integer> callsPerSecond) {
    sources.forEach(
        (name, source) -> {
          Map<String, CodeCall> byName = new HashMap<>();
          source.calls().forEach(call -> byName.put(call.signature().name(), call));
          functions.put(name, byName);
        });
    this.callsPerSecond = Map.copyOf(callsPerSecond);
  }

  /** The reads of a source, by name. */
  List<Read> reads(String source) {
    return new TreeMap<>(functions.getOrDefault(source, Map.of()))
        .values().stream().filter(Read.class::isInstance).map(Read.class::cast).toList();
  }

  /** The read that a call names. */
  public Read find(Term.Invocation call) {
    Map<String, CodeCall> known = functions.get(call.source());
    if (known == null) {
      throw new CarpoolException(
          ErrorCode.UNKNOWN_SOURCE,
          Names.unknown(call.source(), functions.keySet(), "working source"));
    }
    CodeCall code = known.get(call.function());
    if (code == null) {
      throw new CarpoolException(
          ErrorCode.UNKNOWN_FUNCTION, Names.unknown(call.function(), known.keySet(), "function"));
    } else if (code.signature().parameters().size() != call.arguments().size()) {
      throw CarpoolException.badArgument(call + " does not fit " + code.signature());
    } else if (code instanceof Read read) {
      return read;
    }
    throw CarpoolException.badArgument(
        call.source() + ":" + call.function() + " writes, and a check never runs an effect");
  }

  /**
   * Makes the canonical call for some values.
   *
   * @return nothing if a null leaves the read without rows
   */
  public static Optional<Probe> bind(String source, Read read, List<@Nullable Object> values) {
    Schema parameters = read.signature().parameters();
    @Nullable Object[] converted = new Object[values.size()];
    for (int i = 0; i < converted.length; i++) {
      Object value = values.get(i);
      if (value == null && parameters.type(i) != Type.ANY) {
        return Optional.empty();
      }
      converted[i] = value == null ? null : parameters.type(i).convert(value);
    }
    Arguments arguments = Arguments.of(converted);
    try {
      Arguments canonical = read.canonical(arguments);
      if (canonical == null || canonical.size() != converted.length) {
        throw new IllegalStateException(
            "canonical() has to return " + converted.length + " arguments");
      }
      return Optional.of(new Probe(source, read, canonical));
    } catch (RuntimeException e) {
      throw explain(new Probe(source, read, arguments), e);
    }
  }

  /** Counts a call among the samples of its read. */
  public void addSample(Probe probe) {
    examples.add(probe);
  }

  /** The samples of a read that have an argument for each parameter. */
  public List<Arguments> samples(String source, Read read) {
    if (!drawn.containsKey(read)) {
      List<Arguments> fresh = new ArrayList<>();
      run(
          source,
          source + ":" + read.signature().name() + "'s samples()",
          List.of(),
          () -> fresh.addAll(read.samples()));
      drawn.put(read, fresh);
    }
    List<Arguments> samples = new ArrayList<>();
    examples.stream()
        .filter(probe -> probe.source().equals(source) && probe.read().equals(read))
        .forEach(probe -> samples.add(probe.arguments()));
    samples.addAll(requireNonNull(drawn.get(read)));
    samples.removeIf(
        sample -> sample == null || sample.size() != read.signature().parameters().size());
    return samples;
  }

  /** The rows of one call. */
  public List<@Nullable Object> read(Probe probe, Hints hints) {
    Recording call = new Recording(probe, hints);
    run(probe.source(), probe, List.of(call), () -> probe.read().read(call));
    return call.rows();
  }

  /** The rows of each of some calls of one read, from one round trip. */
  public List<List<@Nullable Object>> readBatch(List<Probe> probes) {
    List<Recording> calls =
        probes.stream().map(probe -> new Recording(probe, Hints.none())).toList();
    Probe first = probes.get(0);
    run(
        first.source(),
        "the batch of " + first,
        calls,
        () -> first.read().readBatch(List.copyOf(calls)));
    return calls.stream().map(Recording::rows).toList();
  }

  /** Runs work on a thread of its own, so that a source that hangs does not hang the check. */
  private void run(String source, Object what, List<Recording> calls, Work work) {
    FutureTask<Boolean> task =
        new FutureTask<>(
            () -> {
              work.run();
              return true;
            });
    Thread reader = new Thread(task, "carpool-check");
    reader.setDaemon(true);
    try {
      TimeUnit.NANOSECONDS.sleep(reserve(source));
      reader.start();
      task.get(MAX_WAIT.toSeconds(), TimeUnit.SECONDS);
      reader.join();
    } catch (ExecutionException e) {
      throw explain(what, requireNonNull(e.getCause()));
    } catch (TimeoutException e) {
      throw giveUp(what + " took more than " + MAX_WAIT.toSeconds() + " s", calls, reader);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw giveUp("the check was interrupted", calls, reader);
    }
  }

  private static CarpoolException giveUp(String reason, List<Recording> calls, Thread reader) {
    CarpoolException cause = new CarpoolException(ErrorCode.TIMEOUT, reason);
    calls.forEach(call -> call.cancel(cause, reader));
    return cause;
  }

  /** How long the next call has to wait for its source's rate limit. */
  private synchronized long reserve(String source) {
    Integer rate = callsPerSecond.get(source);
    if (rate == null || rate <= 0) {
      return 0;
    }
    long now = System.nanoTime();
    long wait = Math.max(0, nextCallNanos.getOrDefault(source, now) - now);
    nextCallNanos.put(source, now + wait + TimeUnit.SECONDS.toNanos(1) / rate);
    return wait;
  }

  static CarpoolException explain(Object what, Throwable thrown) {
    if (thrown instanceof CarpoolException known) {
      return known;
    }
    LOG.warn("{} threw in a check", what, thrown);
    return new CarpoolException(
        ErrorCode.SOURCE_FAILED,
        what
            + " failed: "
            + (thrown instanceof Error || thrown.getMessage() == null
                ? thrown
                : thrown.getMessage()),
        thrown);
  }
}
