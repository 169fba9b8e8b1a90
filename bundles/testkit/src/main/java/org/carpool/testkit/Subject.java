package org.carpool.testkit;

import static java.util.Objects.requireNonNull;
import static org.junit.jupiter.api.Assertions.fail;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import org.carpool.api.CarpoolException;
import org.carpool.api.ErrorCode;
import org.carpool.api.Values;
import org.carpool.api.source.Arguments;
import org.carpool.api.source.Effect;
import org.carpool.api.source.Hints;
import org.carpool.api.source.Read;
import org.carpool.api.source.Source;
import org.carpool.api.source.SourceConfig;
import org.carpool.api.source.SourceKind;
import org.carpool.core.catalog.Builtins;
import org.carpool.core.catalog.LiveSource;
import org.carpool.core.invariant.check.CheckInvariants;
import org.carpool.core.invariant.check.LiveSources;
import org.carpool.core.invariant.check.Nearby;
import org.carpool.core.invariant.check.Probe;
import org.carpool.core.invariant.check.Verdict;
import org.carpool.core.syntax.Conjunct;
import org.carpool.core.syntax.Fault;
import org.carpool.core.syntax.Invariant;
import org.carpool.core.syntax.RequestParser;
import org.carpool.core.syntax.Term;
import org.jspecify.annotations.Nullable;

/**
 * The open source under test, the calls that are tried on it, and the rows that each gets alone.
 */
final class Subject {
  /** What the source is called, so that messages read like its own invariants. */
  static final String NAME = "self";

  private static final int MAX_SAMPLES = 24;
  private static final int VARIANTS = 24;
  private static final int DRAWS_PER_VARIANT = 8;

  private final Source source;
  private final SourceConfig config;
  private final String owner;
  private final List<Invariant> invariants;
  private final LiveSources live;
  private final List<String> sampleCalls;
  private @Nullable Map<Probe, List<@Nullable Object>> probes;
  private @Nullable List<Verdict> verdicts;

  Subject(SourceKind kind, Path home, Map<String, String> settings, List<String> sampleCalls)
      throws Exception {
    if (!kind.name().matches("[a-z0-9_]+")) {
      fail(
          "The kind's name, "
              + Values.print(kind.name())
              + ", may have only lower-case letters, digits and underscores.");
    }
    Set<String> keys = new HashSet<>(kind.keys());
    keys.addAll(List.of(SourceConfig.MAX_CONCURRENT_CALLS, SourceConfig.MAX_CALLS_PER_SECOND));
    for (String key : settings.keySet()) {
      if (!keys.contains(key)) {
        fail(
            "An agent would refuse the setting "
                + Values.print(key)
                + ", because the kind's keys() lacks it.");
      }
    }
    this.sampleCalls = sampleCalls;
    owner = kind.getClass().getName();
    config = new SourceConfig(NAME, home, settings, progress -> {});
    source = kind.open(config);
    try {
      invariants = register().invariants();
    } catch (CarpoolException e) {
      source.close();
      throw e;
    }
    live =
        new LiveSources(
            Map.of(NAME, source, Builtins.NAME, new Builtins()),
            Map.of(NAME, (int) Math.ceil(callsPerSecond())));
  }

  private double callsPerSecond() {
    return config.get(SourceConfig.MAX_CALLS_PER_SECOND).map(Double::parseDouble).orElse(0.0);
  }

  /** Takes the source in as an agent does, with the same checks. */
  LiveSource register() {
    return new LiveSource(NAME, owner, source, config.maxConcurrentCalls(), callsPerSecond());
  }

  Source source() {
    return source;
  }

  LiveSources live() {
    return live;
  }

  int maxConcurrentCalls() {
    return config.maxConcurrentCalls();
  }

  List<Read> reads() {
    return source.calls().stream().filter(Read.class::isInstance).map(Read.class::cast).toList();
  }

  List<@Nullable Object> read(Probe probe, Hints hints) {
    try {
      return live.read(probe, hints);
    } catch (CarpoolException e) {
      throw new AssertionError("The call " + probe + " failed: " + e.getMessage(), e);
    }
  }

  /** The samples of every read and some calls just beside them, with their rows. */
  Map<Probe, List<@Nullable Object>> probes() {
    if (probes == null) {
      List<Probe> written = sampleCalls.stream().map(this::parse).toList();
      Map<Probe, List<@Nullable Object>> found = new LinkedHashMap<>();
      for (Read read : reads()) {
        String name = read.signature().name();
        List<Probe> samples =
            new ArrayList<>(
                written.stream()
                    .filter(probe -> name.equals(probe.read().signature().name()))
                    .toList());
        samples.addAll(ownSamples(read));
        samples.forEach(
            sample -> found.computeIfAbsent(sample, unused -> read(sample, Hints.none())));
        if (samples.stream().allMatch(sample -> requireNonNull(found.get(sample)).isEmpty())) {
          fail(
              read.signature()
                  + " has no sample that finds a row, so it cannot be tested. Add one to the test's sampleCalls(), or to the read's samples().");
        }
        addVariants(samples, found);
      }
      written.forEach(live::addSample);
      probes = found;
    }
    return probes;
  }

  private Probe parse(String sample) {
    try {
      Term.Invocation call =
          ((Conjunct.In) RequestParser.parse("in(X, " + NAME + ":" + sample + ")").body().get(0))
              .call();
      List<@Nullable Object> values = new ArrayList<>();
      for (Term argument : call.arguments()) {
        if (!(argument instanceof Term.Constant constant)) {
          throw CarpoolException.badArgument(
              argument + " is no constant. Put text in double quotes");
        }
        values.add(constant.value());
      }
      return LiveSources.bind(NAME, live.find(call), values)
          .orElseThrow(() -> CarpoolException.badArgument("it has a null argument"));
    } catch (Fault | CarpoolException e) {
      throw new AssertionError(
          "The sample call " + sample + " cannot be made: " + e.getMessage(), e);
    }
  }

  private List<Probe> ownSamples(Read read) {
    List<Arguments> samples =
        new ArrayList<>(
            read.signature().parameters().size() == 0
                ? List.of(Arguments.of())
                : live.samples(NAME, read));
    Collections.shuffle(samples, new Random(1));
    List<Probe> bound = new ArrayList<>();
    for (Arguments sample : samples.subList(0, Math.min(samples.size(), MAX_SAMPLES))) {
      try {
        LiveSources.bind(NAME, read, values(sample)).ifPresent(bound::add);
      } catch (CarpoolException e) {
        throw new AssertionError(
            read.signature() + " refuses its own sample " + sample + ": " + e.getMessage(), e);
      }
    }
    return bound;
  }

  /** Changes one argument of a sample: to a value beside it, or to that of another sample. */
  private void addVariants(List<Probe> samples, Map<Probe, List<@Nullable Object>> found) {
    Random random = new Random(1);
    int wanted = found.size() + VARIANTS;
    int size = samples.get(0).arguments().size();
    for (int draws = 0;
        size > 0 && draws < VARIANTS * DRAWS_PER_VARIANT && found.size() < wanted;
        draws++) {
      Probe sample = samples.get(random.nextInt(samples.size()));
      List<@Nullable Object> values = values(sample.arguments());
      int position = random.nextInt(size);
      Object value = values.get(position);
      if (value == null || random.nextInt(3) == 0) {
        values.set(position, samples.get(random.nextInt(samples.size())).arguments().get(position));
      } else {
        List<Object> nearby = Nearby.of(value);
        values.set(position, nearby.get(random.nextInt(nearby.size())));
      }
      try {
        LiveSources.bind(NAME, sample.read(), values)
            .ifPresent(
                probe -> found.computeIfAbsent(probe, unused -> live.read(probe, Hints.none())));
      } catch (CarpoolException e) {
        if (e.code() == ErrorCode.SOURCE_FAILED || e.code() == ErrorCode.TIMEOUT) {
          throw new AssertionError(
              e.getMessage()
                  + "\nIf those arguments make no sense, throw CarpoolException.badArgument.",
              e);
        }
      }
    }
  }

  static List<@Nullable Object> values(Arguments arguments) {
    List<@Nullable Object> values = new ArrayList<>();
    for (int i = 0; i < arguments.size(); i++) {
      values.add(arguments.get(i));
    }
    return values;
  }

  /** What {@code carpool invariants --check} finds, for the invariants that call no effect. */
  List<Verdict> verdicts() {
    if (verdicts == null) {
      probes();
      Set<String> effects =
          source.calls().stream()
              .filter(Effect.class::isInstance)
              .map(call -> call.signature().name())
              .collect(Collectors.toSet());
      verdicts =
          invariants.stream()
              .filter(
                  invariant ->
                      invariant.calls().noneMatch(call -> effects.contains(call.function())))
              .map(new CheckInvariants(live)::check)
              .toList();
    }
    return verdicts;
  }
}
