package org.carpool.core.execute;

import static java.util.Objects.requireNonNull;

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
import org.carpool.api.source.Comparison;
import org.carpool.core.cceg.Program;
import org.carpool.core.commonality.Callee;
import org.carpool.core.commonality.GroundCall;
import org.carpool.core.merge.IntList;
import org.carpool.core.merge.Need;
import org.carpool.core.syntax.Fault;
import org.jspecify.annotations.Nullable;

/**
 * Evaluates one request, a wave at a time and a set at a time. It asks for calls and takes in their
 * rows; how the calls are shared is not its concern, and cannot change its outcome.
 */
final class Evaluation {
  private static final int ASK_BYTES = 400;

  private final Run run;
  private final Prepared prepared;
  private final Callee[] callees;
  private final Typing typing;
  private final Bindings bindings;

  /** For each slot with a ground call: its ask, and later its rows. */
  private final @Nullable Ask[] groundAsks;

  private final @Nullable Selection[] selections;

  /** For each test, whether selections apply it. */
  private final boolean[] restrictions;

  private long bound;
  private long wave;
  private long typed;
  private boolean rowless;

  Evaluation(Run run, Callee[] callees) {
    this.run = run;
    this.prepared = run.prepared();
    this.callees = callees;
    this.typing = new Typing(prepared, run.request.parameters());
    this.bindings = new Bindings(run, typing);
    this.groundAsks = new Ask[callees.length];
    this.selections = new Selection[callees.length];
    this.restrictions = new boolean[prepared.tests.length];
  }

  /** The asks of the first wave. None means that the answer is ready. */
  List<Ask> start() {
    List<Ask> asks = askNextWave();
    for (Program.Test test : prepared.tests) {
      if (test.slots() == 0) {
        check(test);
        rowless |= !bindings.holds(test, Tuples.UNIT, 0);
      }
    }
    if (prepared.equiJoins.length > 0) {
      boolean mayDefer = typed == prepared.program.allSlots() && asks.size() == callees.length;
      for (int i = 0; i < restrictions.length; i++) {
        mayDefer &= restrictions[i] || typing.isPlain(prepared.tests[i]);
      }
      pushdown().plan(mayDefer);
    }
    return rowless ? List.of() : asks.isEmpty() ? resume(asks) : asks;
  }

  /** Takes in the answered asks of a wave, and returns those of the next. */
  List<Ask> resume(List<Ask> answered) {
    List<Ask> asks = answered;
    do {
      absorb(asks);
      if (rowless || isLastWave()) {
        return List.of();
      }
      asks = askNextWave();
    } while (asks.isEmpty());
    return asks;
  }

  boolean isLastWave() {
    return (bound | wave) == prepared.program.allSlots();
  }

  boolean isRestriction(int test) {
    return restrictions[test];
  }

  /** The slots that are neither bound nor being asked for. */
  long laterSlots() {
    return prepared.program.allSlots() & ~(bound | wave);
  }

  /** Takes an ask out of the first wave, to be made in the next with join keys. */
  void defer(Ask ask) {
    wave &= ~(1L << ask.slot);
  }

  Ask groundAsk(int slot) {
    return requireNonNull(groundAsks[slot]);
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

  private List<Ask> askNextWave() {
    wave = Waves.next(prepared, callees, bound);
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
    Map<GroundCall, Ask> distinct = new HashMap<>();
    @Nullable Object[] column = new Object[tuples.size];
    int first = asks.size();
    for (int i = 0; i < column.length; i++) {
      GroundCall call;
      try {
        call = bind(slot, arguments(slot, tuples, i));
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

  private @Nullable GroundCall bind(int slot, @Nullable Object[] values) {
    try {
      return callees[slot].bind(values);
    } catch (CarpoolException e) {
      throw Fault.at(prepared.steps[slot].call().position(), e);
    }
  }

  /** Types a slot by its calls' schema, if they have one and the same, and states their need. */
  private void declare(int slot, List<Ask> asks, int first) {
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

  private void absorb(List<Ask> answered) {
    Ask failed = null;
    for (Ask ask : answered) {
      // Which error is told must not depend on the order of the bindings.
      if (ask.error != null
          && (failed == null
              || (ask.slot == failed.slot && Ask.BY_ARGUMENTS.compare(ask, failed) < 0))) {
        failed = ask;
      }
    }
    if (failed != null) {
      throw failed.fault(requireNonNull(failed.error));
    }
    for (long rest = wave; rest != 0; rest &= rest - 1) {
      int slot = Long.numberOfTrailingZeros(rest);
      Component component = prepared.steps[slot].inputs() == 0 ? addGround(slot) : expand(slot);
      if ((typed & 1L << slot) == 0) {
        typing.observe(slot, component.tuples());
      }
    }
    long before = bound;
    bound |= wave;
    wave = 0;
    List<Program.Test> ready = new ArrayList<>(0);
    for (int i = 0; i < restrictions.length; i++) {
      Program.Test test = prepared.tests[i];
      if (!restrictions[i] && (test.slots() & ~bound) == 0 && (test.slots() & ~before) != 0) {
        check(test);
        ready.add(test);
      }
    }
    if (!ready.isEmpty()) {
      bindings.apply(ready, (join, slots) -> Joins.share(join, slots, run, selections));
    }
    rowless |= bindings.isEmpty();
  }

  private Component addGround(int slot) {
    Ask ask = groundAsks[slot];
    Component component;
    if (ask == null || prepared.steps[slot].gathers()) {
      component = new Component(1L << slot, rowsOf(ask, slot));
    } else {
      Selection selection = select(ask);
      selections[slot] = selection;
      component = new Component(slot, callees.length, selection);
    }
    bindings.add(component);
    return component;
  }

  /** Replaces each binding's ask by its rows. */
  private Component expand(int slot) {
    Component inputs = requireNonNull(bindings.find(prepared.steps[slot].inputs()));
    Tuples tuples = inputs.tuples();
    Map<@Nullable Ask, Tuples> rowsOfAsk = new HashMap<>();
    Tuples[] parts = new Tuples[tuples.size];
    long size = 0;
    for (int i = 0; i < parts.length; i++) {
      parts[i] = rowsOfAsk.computeIfAbsent((Ask) tuples.column(slot)[i], ask -> rowsOf(ask, slot));
      size += parts[i].size;
    }
    run.charge(size * (8 + 4L * Long.bitCount(inputs.slots)));
    IntList places = new IntList(Math.toIntExact(size));
    @Nullable Object[] column = new Object[(int) size];
    for (int i = 0; i < parts.length; i++) {
      System.arraycopy(parts[i].column(slot), 0, column, places.size(), parts[i].size);
      for (int j = 0; j < parts[i].size; j++) {
        places.add(i);
      }
    }
    Component expanded =
        new Component(inputs.slots | 1L << slot, tuples.pick(places).with(slot, column));
    bindings.replace(inputs, expanded);
    return expanded;
  }

  /** What an ask binds its slot to. Without an ask, a null argument left the call without rows. */
  private Tuples rowsOf(@Nullable Ask ask, int slot) {
    Tuples rows =
        ask == null
            ? Tuples.of(slot, callees.length, new Object[0], 0)
            : select(ask).tuples(slot, callees.length);
    if (!prepared.steps[slot].gathers()) {
      return rows;
    }
    run.charge(4L * rows.size);
    Object[] set = {Bag.of(Arrays.asList(rows.column(slot)).subList(0, rows.size))};
    return Tuples.of(slot, callees.length, set, 1);
  }

  private static Selection select(Ask ask) {
    return new Selection(ask, requireNonNull(ask.result), ask.filter, ask.need().comparisons());
  }

  private void check(Program.Test test) {
    if (typing.check(test)) {
      for (int operand : new int[] {test.left(), test.right()}) {
        Component home = bindings.find(prepared.operands[operand].slots());
        typing.requireDates(operand, home == null ? Tuples.UNIT : home.tuples());
      }
    }
  }

  /** The answer, once no asks are left. */
  List<List<@Nullable Object>> rows() {
    if (rowless) {
      return List.of();
    }
    long slots = 0;
    for (int operand : prepared.head) {
      slots |= prepared.operands[operand].slots();
    }
    Component all = slots == 0 ? new Component(0, Tuples.UNIT) : bindings.gather(slots);
    return Projection.of(run, typing, all.tuples(), hasKey(all));
  }

  /**
   * Whether the head has a field that differs in all rows of the one shared result that it reads.
   */
  private boolean hasKey(Component component) {
    Selection selection = component.selection();
    if (selection == null
        || (typed & component.slots) == 0
        || !selection.result.isIndexable()
        || component.estimate() < 16) {
      return false;
    }
    for (int operand : prepared.head) {
      if (!prepared.operands[operand].isFixed() && prepared.paths[operand].length() == 1) {
        HashIndex index =
            selection.result.hashed(
                prepared.paths[operand].position(requireNonNull(selection.result.schema)));
        return index != null && index.groups() == selection.result.size;
      }
    }
    return false;
  }
}
