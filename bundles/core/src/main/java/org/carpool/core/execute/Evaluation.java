package org.carpool.core.execute;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import org.carpool.core.cceg.Program;
import org.carpool.core.commonality.Callee;
import org.jspecify.annotations.Nullable;

/**
 * Evaluates one request, a wave at a time and a set at a time. It asks for calls and takes in their
 * rows; how the calls are shared is not its concern, and cannot change its outcome.
 */
final class Evaluation {

  private final Run run;
  private final Prepared prepared;
  private final Callee[] callees;
  private final Typing typing;
  private final Bindings bindings;

  private final Asking asking;

  /** For each slot with a ground call, its rows. */
  private final @Nullable Selection[] selections;

  private long bound;
  private long wave;

  private boolean rowless;

  Evaluation(Run run, Callee[] callees) {
    this.run = run;
    this.prepared = run.prepared();
    this.callees = callees;
    this.typing = new Typing(prepared, run.request.parameters());
    this.bindings = new Bindings(run, typing);
    this.asking = new Asking(run, callees, typing, bindings);
    this.selections = new Selection[callees.length];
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
    asking.pushDown(asks);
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

  Asking asking() {
    return asking;
  }

  /** The slots that are neither bound nor being asked for. */
  long laterSlots() {
    return prepared.program.allSlots() & ~(bound | wave);
  }

  /** Takes an ask out of the first wave, to be made in the next with join keys. */
  void defer(Ask ask) {
    wave &= ~(1L << ask.slot);
  }

  private List<Ask> askNextWave() {
    wave = Waves.next(prepared, callees, bound);
    return asking.ask(wave, bound);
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
      if (!asking.isTyped(1L << slot)) {
        typing.observe(slot, component.tuples());
      }
    }
    long before = bound;
    bound |= wave;
    wave = 0;
    List<Program.Test> ready = new ArrayList<>(0);
    for (int i = 0; i < prepared.tests.length; i++) {
      Program.Test test = prepared.tests[i];
      if (!asking.isRestriction(i)
          && (test.slots() & ~bound) == 0
          && (test.slots() & ~before) != 0) {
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
    Ask ask = asking.groundAsk(slot);
    Component component;
    if (prepared.steps[slot].gathers()) {
      component =
          new Component(
              1L << slot,
              Tuples.of(slot, callees.length, new Object[] {Expansion.set(run, ask)}, 1));
    } else if (ask == null) {
      component = new Component(1L << slot, Tuples.of(slot, callees.length, new Object[0], 0));
    } else {
      Selection selection = new Selection(ask, ask.restrictions());
      selections[slot] = selection;
      component = new Component(slot, callees.length, selection);
    }
    bindings.add(component);
    return component;
  }

  private Component expand(int slot) {
    Component inputs = requireNonNull(bindings.find(prepared.steps[slot].inputs()));
    Component expanded =
        new Component(inputs.slots | 1L << slot, Expansion.of(run, inputs.tuples(), slot));
    bindings.replace(inputs, expanded);
    return expanded;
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
    Selection selection = all.selection();
    return Projection.of(
        run,
        typing,
        all.tuples(),
        selection != null && asking.isTyped(all.slots) ? selection.result : null);
  }
}
