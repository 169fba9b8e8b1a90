package org.carpool.core.execute;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.carpool.api.Bag;
import org.carpool.api.CarpoolException;
import org.carpool.api.Schema;
import org.carpool.api.Values;
import org.carpool.api.source.Arguments;
import org.carpool.api.source.Comparison;
import org.carpool.core.cceg.Program;
import org.carpool.core.commonality.Callee;
import org.carpool.core.commonality.GroundCall;
import org.carpool.core.merge.Need;
import org.carpool.core.merge.Strategy;
import org.carpool.core.syntax.Fault;
import org.jspecify.annotations.Nullable;

/**
 * Makes a request's asks: binds their arguments, and states what the request needs of their rows.
 */
final class Asking {
  private static final int ASK_BYTES = 400;
  private static final int MAX_KNOWN_CALLS = 50_000;

  private final Run run;
  private final Prepared prepared;
  private final Callee[] callees;
  private final Typing typing;
  private final Bindings bindings;

  /** For each slot with a ground call, its ask. */
  private final @Nullable Ask[] groundAsks;

  /** For each test, whether it is part of a need, which selections apply. */
  private final boolean[] restrictions;

  /** The slots whose schemas give the types of all their operands. */
  private long typed;

  /** Whether an ask of the wave that is ready is marked as deferrable. */
  boolean anyDeferrable;

  Asking(Run run, Callee[] callees, Typing typing, Bindings bindings) {
    this.run = run;
    this.prepared = run.prepared();
    this.callees = callees;
    this.typing = typing;
    this.bindings = bindings;
    this.groundAsks = new Ask[callees.length];
    this.restrictions = new boolean[prepared.tests.length];
  }

  /** Null if the slot's call is dependent, or a null argument left it without rows. */
  @Nullable Ask groundAsk(int slot) {
    return groundAsks[slot];
  }

  boolean isRestriction(int test) {
    return restrictions[test];
  }

  boolean isTyped(long slots) {
    return (typed & slots) == slots;
  }

  /** Narrows the asks of the first wave by the equalities between them. */
  void pushDown(List<Ask> asks) {
    if (prepared.equiJoins.length > 0) {
      boolean mayDefer = isTyped(prepared.program.allSlots()) && asks.size() == callees.length;
      for (int i = 0; i < restrictions.length; i++) {
        mayDefer &= restrictions[i] || typing.isPlain(prepared.tests[i]);
      }
      anyDeferrable = pushdown().plan(mayDefer);
    }
  }

  private Pushdown pushdown() {
    @Nullable Ask[] declared = new Ask[groundAsks.length];
    for (int slot = 0; slot < declared.length; slot++) {
      Ask ask = groundAsks[slot];
      declared[slot] =
          ask == null || ask.call().schema() == null || prepared.steps[slot].gathers() ? null : ask;
    }
    return new Pushdown(prepared, typing, declared);
  }

  /** The asks for the slots of a wave, given those that are bound. */
  List<Ask> ask(long wave, long bound) {
    List<Ask> asks = new ArrayList<>(Long.bitCount(wave));
    for (long rest = wave; rest != 0; rest &= rest - 1) {
      int slot = Long.numberOfTrailingZeros(rest);
      Ask deferred = groundAsks[slot];
      if (deferred != null) {
        pushdown()
            .addKeys(
                deferred,
                other -> (bound & 1L << other) == 0 ? null : bindings.gather(1L << other).tuples());
        asks.add(deferred);
        continue;
      }
      int first = asks.size();
      if (prepared.steps[slot].inputs() != 0) {
        askForEachBinding(slot, asks);
      } else {
        GroundCall call = bind(slot, arguments(slot, Tuples.UNIT, 0));
        if (call != null) {
          groundAsks[slot] = run.ask(slot, call);
          asks.add(groundAsks[slot]);
        }
      }
      declare(slot, asks, first);
    }
    return asks;
  }

  /** Until its rows come, a dependent slot holds each binding's ask in their place. */
  private void askForEachBinding(int slot, List<Ask> asks) {
    Component inputs = bindings.gather(prepared.steps[slot].inputs());
    Tuples tuples = inputs.tuples();
    boolean repeats = callees[slot].isEffect() && !run.isIdempotent(slot);
    Batch batch = run.batch;
    Map<Arguments, GroundCall> known =
        batch == null || run.strategy == Strategy.NONE ? null : batch.callsOf(callees[slot]);
    Map<GroundCall, Ask> distinct = new HashMap<>(2 * Math.min(tuples.size, 1024));
    @Nullable Object[] column = new Object[tuples.size];
    int first = asks.size();
    for (int i = 0; i < column.length; i++) {
      GroundCall call;
      try {
        @Nullable Object[] values = arguments(slot, tuples, i);
        call =
            known == null || holdsSet(values) ? bind(slot, values) : bindOnce(slot, values, known);
      } catch (Fault e) {
        throw leastFault(slot, tuples, e);
      }
      Ask ask = call == null || repeats ? null : distinct.get(call);
      if (call != null && ask == null) {
        ask = run.ask(slot, call);
        distinct.put(call, ask);
        asks.add(ask);
        if (asks.size() % 256 == 0) {
          run.charge(256 * ASK_BYTES);
        }
      }
      column[i] = ask;
    }
    if (callees[slot].isEffect()) {
      // The order of the bindings depends on the batch; that of effects must not.
      asks.subList(first, asks.size()).sort(Ask.BY_ARGUMENTS);
    }
    bindings.replace(inputs, new Component(inputs.slots, tuples.with(slot, column)));
  }

  /** Of several bad bindings the least is told, since their order depends on the batch. */
  private Fault leastFault(int slot, Tuples tuples, Fault first) {
    try {
      IntStream.range(0, tuples.size)
          .mapToObj(place -> arguments(slot, tuples, place))
          .sorted((one, other) -> Arrays.compare(one, other, Values::compare))
          .forEach(values -> bind(slot, values));
      return first;
    } catch (Fault least) {
      return least;
    }
  }

  private @Nullable Object[] arguments(int slot, Tuples tuples, int place) {
    Program.Step step = prepared.steps[slot];
    @Nullable Object[] values = new Object[step.arguments().size()];
    for (int i = 0; i < values.length; i++) {
      values[i] = typing.value(step.arguments().get(i), tuples, place);
    }
    return values;
  }

  /** A set may be large, and must not be kept for the life of a batch. */
  private static boolean holdsSet(@Nullable Object[] values) {
    for (Object value : values) {
      if (value instanceof Bag) {
        return true;
      }
    }
    return false;
  }

  /** The dependent calls of a batch mostly repeat, so its requests share their canonical forms. */
  private @Nullable GroundCall bindOnce(
      int slot, @Nullable Object[] values, Map<Arguments, GroundCall> known) {
    Arguments key = Arguments.of(values);
    GroundCall call = known.get(key);
    if (call == null || call.isOutdated()) {
      call = bind(slot, values);
      if (call != null && known.size() < MAX_KNOWN_CALLS) {
        known.put(key, call);
      }
    }
    return call;
  }

  private @Nullable GroundCall bind(int slot, @Nullable Object[] values) {
    try {
      return callees[slot].bind(values);
    } catch (CarpoolException e) {
      throw Fault.at(prepared.steps[slot].call().position(), e);
    }
  }

  /** Types a slot by its calls' schema, if they have one and the same, and states their need. */
  private void declare(int slot, List<Ask> asks, int first) {
    if (callees[slot].source().equals(Builtins.NAME)) {
      asks.subList(first, asks.size())
          .forEach(
              ask ->
                  Builtins.orderOfResult(ask.call()).ifPresent(order -> typing.order(slot, order)));
    }
    Schema schema =
        first == asks.size() || prepared.steps[slot].gathers()
            ? null
            : asks.get(first).call().schema();
    for (int i = first + 1; schema != null && i < asks.size(); i++) {
      schema = schema.equals(asks.get(i).call().schema()) ? schema : null;
    }
    if (schema == null) {
      return;
    }
    typed |= typing.declare(slot, schema) ? 1L << slot : 0;
    int[] candidates = prepared.restrictionsOf[slot];
    List<Comparison> comparisons =
        candidates.length == 0 ? List.of() : new ArrayList<>(candidates.length);
    for (int test : candidates) {
      Comparison comparison = typing.restriction(prepared.tests[test], schema);
      if (comparison != null) {
        comparisons.add(comparison);
        restrictions[test] = true;
      }
    }
    Need need = new Need(prepared.steps[slot].fields(), comparisons, Map.of());
    for (int i = first; i < asks.size(); i++) {
      asks.get(i).need(need);
    }
  }
}
