package org.carpool.core.template;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.carpool.api.CarpoolException;
import org.carpool.api.ErrorCode;
import org.carpool.core.catalog.Catalog;
import org.carpool.core.catalog.LiveSource;
import org.carpool.core.commonality.Callee;
import org.carpool.core.syntax.Term;

/** A template's calls, as the functions of one snapshot of the sources. */
public final class Linkage {
  private final Template template;
  private final Catalog catalog;
  private final LiveSource[] sources;
  private final Callee[] callees;
  private final List<LiveSource> distinctSources;
  private long effects;

  /** Finds the functions. Throws a {@link Flaw} if one is missing. */
  public Linkage(Template template, Catalog catalog) {
    this.template = template;
    this.catalog = catalog;
    sources = new LiveSource[template.slots()];
    callees = new Callee[template.slots()];
    for (int slot = 0; slot < callees.length; slot++) {
      Term.Invocation call = template.step(slot).call();
      LiveSource source = catalog.source(call.source());
      if (source == null) {
        throw Flaw.ofCall(slot, catalog.absence(call.source()));
      }
      Callee callee = source.callee(call.function());
      if (callee == null || callee.signature().parameters().size() != call.arguments().size()) {
        ErrorCode code = callee == null ? ErrorCode.UNKNOWN_FUNCTION : ErrorCode.BAD_ARGUMENT;
        throw Flaw.ofCall(slot, new CarpoolException(code, requireNonNull(source.mismatch(call))));
      }
      effects |= callee.isEffect() ? 1L << slot : 0;
      sources[slot] = source;
      callees[slot] = callee;
    }
    distinctSources = Arrays.stream(sources).distinct().toList();
  }

  public Template template() {
    return template;
  }

  public Catalog catalog() {
    return catalog;
  }

  public Callee callee(int slot) {
    return callees[slot];
  }

  public LiveSource source(int slot) {
    return sources[slot];
  }

  /** Each source that it names, once. */
  public List<LiveSource> sources() {
    return distinctSources;
  }

  /** The slots whose calls write. */
  public long effects() {
    return effects;
  }

  /** The names of the sources that some slots write to. */
  public Set<String> writtenBy(long slots) {
    return IntStream.range(0, callees.length)
        .filter(slot -> (slots & effects & 1L << slot) != 0)
        .mapToObj(slot -> callees[slot].source())
        .collect(Collectors.toSet());
  }

  /**
   * The slots of the next wave: all reads whose inputs are bound. Effects go only when no read can,
   * so each has passed every conjunct that does not depend on an effect. Effects of one function go
   * together, unless the outcome of one could hold the others back.
   */
  public long nextWave(long bound) {
    long ready = 0;
    for (int slot = 0; slot < callees.length; slot++) {
      if ((bound & 1L << slot) == 0 && (template.step(slot).inputs() & ~bound) == 0) {
        ready |= 1L << slot;
      }
    }
    return ready == 0 || (ready & ~effects) != 0 ? ready & ~effects : firstEffects(ready);
  }

  private long firstEffects(long ready) {
    long gates = 0;
    for (int test = 0; test < template.tests(); test++) {
      gates |= template.test(test).slots();
    }
    for (int slot = callees.length - 1; slot >= 0; slot--) {
      if (!callees[slot].isEffect() || (gates & 1L << slot) != 0) {
        gates |= template.step(slot).inputs();
      }
    }
    if ((ready & gates) != 0) {
      return Long.lowestOneBit(ready & gates);
    }
    Callee first = callees[Long.numberOfTrailingZeros(ready)];
    long wave = 0;
    for (long rest = ready;
        rest != 0 && callees[Long.numberOfTrailingZeros(rest)] == first;
        rest &= rest - 1) {
      wave |= Long.lowestOneBit(rest);
    }
    return wave;
  }
}
