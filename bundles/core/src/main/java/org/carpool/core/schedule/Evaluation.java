package org.carpool.core.schedule;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.carpool.api.Schema;
import org.carpool.core.cceg.Program;
import org.carpool.core.commonality.GroundCall;
import org.carpool.core.dispatch.Ask;
import org.carpool.core.merge.Need;
import org.carpool.core.operator.Bindings;
import org.carpool.core.operator.Component;
import org.carpool.core.operator.Members;
import org.carpool.core.operator.Meter;
import org.carpool.core.operator.Projection;
import org.carpool.core.operator.Scope;
import org.carpool.core.operator.Selection;
import org.carpool.core.operator.Tuples;
import org.carpool.core.template.Linkage;
import org.carpool.core.template.Pushdown;
import org.carpool.core.template.Template;
import org.carpool.core.template.Typing;
import org.jspecify.annotations.Nullable;

/**
 * Evaluates a template for the members of a cohort, a wave at a time and a column at a time. It
 * asks for calls and takes in their rows; how the calls are shared is not its concern, and cannot
 * change its outcome.
 */
final class Evaluation {
  /** Several members take in at most so many rows in one step. */
  private static final int MAX_SHARED_ROWS = 1 << 20;

  final Linkage linkage;
  final Typing typing;
  final Agenda agenda;
  private final Template template;
  private final @Nullable Object[][] fixed;
  private final Bindings bindings;

  private @Nullable Pushdown pushdown;
  private long bound;

  /** Takes the fixed values of each member. */
  Evaluation(Linkage linkage, @Nullable Object[][] fixed) {
    this.linkage = linkage;
    this.template = linkage.template();
    this.fixed = fixed;
    Divide.unlessAlike(fixed.length, member -> Typing.kindOf(linkage.template(), fixed[member]));
    typing = new Typing(template, fixed[0]);
    bindings = new Bindings(template.slots());
    agenda = new Agenda(template.slots(), fixed.length);
  }

  private Evaluation(
      Evaluation original, @Nullable Object[][] fixed, Bindings bindings, Agenda agenda) {
    this.fixed = fixed;
    this.bindings = bindings;
    this.agenda = agenda;
    linkage = original.linkage;
    template = original.template;
    typing = new Typing(original.typing);
    pushdown = original.pushdown;
    bound = original.bound;
  }

  /** A copy, which can go on without changing the original. */
  Evaluation copy() {
    return new Evaluation(this, fixed, new Bindings(bindings), agenda.copy());
  }

  /** Such a copy for some members. */
  Evaluation only(int[] members) {
    return new Evaluation(
        this, Members.pick(fixed, members), bindings.only(members), agenda.only(members));
  }

  private Scope scope(Meter meter) {
    return new Scope(template, typing, fixed, linkage.catalog().rules(), meter);
  }

  /** Makes the asks of the first wave, and returns the members that can have rows. */
  int[] begin(Step step) {
    Scope scope = scope(step);
    int[] wave = Tuples.slotsIn(linkage.nextWave(0));
    @Nullable BindCalls[] calls = new BindCalls[template.slots()];
    @Nullable Schema[] schemas = new Schema[template.slots()];
    for (int slot : wave) {
      BindCalls own = new BindCalls(step, scope, linkage, slot, null);
      calls[slot] = own;
      schemas[slot] = own.schema();
    }
    List<Program.Test> constant = new ArrayList<>(0);
    for (int test = 0; test < template.tests(); test++) {
      if (template.test(test).slots() == 0) {
        check(scope, template.test(test));
        constant.add(template.test(test));
      }
    }
    Pushdown links = new Pushdown(template, typing, schemas);
    if (!links.isIdle()) {
      pushdown = links;
      carryOver(links, wave, calls);
    }
    for (int slot : wave) {
      agenda.add(slot, requireNonNull(calls[slot]).ask());
    }
    for (int member = 0; !links.isIdle() && member < fixed.length; member++) {
      int asker = member;
      agenda.defer(
          member,
          links.deferrable(
              slot -> agenda.groundAsk(slot, asker).call(),
              slot -> agenda.groundAsk(slot, asker).costAlone()));
    }
    return Members.where(
        fixed.length,
        member ->
            constant.isEmpty()
                || constant.stream().allMatch(test -> scope.holds(test, member, Tuples.UNIT, 0)));
  }

  private void carryOver(Pushdown links, int[] slots, @Nullable BindCalls[] calls) {
    @Nullable GroundCall[] own = new GroundCall[calls.length];
    Need[] needs = new Need[calls.length];
    for (int member = 0; member < fixed.length; member++) {
      for (int slot : slots) {
        own[slot] = requireNonNull(calls[slot]).call(member);
        needs[slot] = requireNonNull(calls[slot]).needs[member];
      }
      links.carryOver(slot -> requireNonNull(own[slot]), needs);
      for (int slot : slots) {
        requireNonNull(calls[slot]).needs[member] = needs[slot];
      }
    }
  }

  /** Makes the asks of the next wave. Every member has to have bindings. */
  void askNextWave(Step step) {
    Scope scope = scope(step);
    for (int slot : Tuples.slotsIn(linkage.nextWave(bound))) {
      if (agenda.has(slot)) {
        agenda.add(slot, withKeys(scope, slot));
      } else {
        long inputs = template.step(slot).inputs();
        Component arguments = inputs == 0 ? null : bindings.gather(scope, inputs);
        agenda.add(slot, new BindCalls(step, scope, linkage, slot, arguments).ask());
      }
    }
  }

  private CallColumn withKeys(Scope scope, int slot) {
    Ask[] asks = new Ask[fixed.length];
    Need[] needs = new Need[fixed.length];
    for (int member = 0; member < asks.length; member++) {
      int asker = member;
      Ask ask = agenda.groundAsk(slot, member);
      needs[member] =
          requireNonNull(pushdown)
              .withKeys(slot, ask.need(), operand -> keys(scope, operand, asker));
      asks[member] = ask.with(needs[member]);
    }
    return CallColumn.ofGround(asks, needs);
  }

  private List<@Nullable Object> keys(Scope scope, int operand, int member) {
    long slot = template.slotsOf(operand);
    Tuples tuples = (bound & slot) == 0 ? null : bindings.of(slot).tuples(member);
    return tuples == null || tuples.size() > Pushdown.MAX_KEYS
        ? List.of()
        : scope.values(operand, member, tuples);
  }

  /** The slots that are neither bound nor being asked for. */
  long laterSlots() {
    return template.program().allSlots() & ~(bound | agenda.slots());
  }

  boolean mayAskAgain() {
    return laterSlots() != 0 || agenda.mayDefer();
  }

  boolean isComplete() {
    return bound == template.program().allSlots();
  }

  boolean isWriting() {
    return (agenda.slots() & linkage.effects()) != 0;
  }

  /** Takes in the rows of the answered wave, and returns the members that still have bindings. */
  int[] absorb(Meter meter) {
    Scope scope = scope(meter);
    long wave = agenda.close();
    int[] slots = Tuples.slotsIn(wave);
    requireFewRows(slots);
    for (int slot : slots) {
      if (template.step(slot).inputs() == 0) {
        bindings.addGround(scope, slot, agenda.column(slot));
      } else {
        bindings.addDependent(scope, slot, agenda.column(slot));
      }
      agenda.remove(slot);
      if (!typing.isDeclared(1L << slot)) {
        Component rows = bindings.of(1L << slot);
        Divide.unlessAlike(fixed.length, member -> observe(slot, rows.tuples(member)));
        observe(slot, rows.tuples(0)).forEach(typing::learn);
      }
    }
    long before = bound;
    bound |= wave;
    List<Program.Test> ready = new ArrayList<>(0);
    for (int i = 0; i < template.tests(); i++) {
      Program.Test test = template.test(i);
      if (!typing.isRestriction(i)
          && (test.slots() & ~bound) == 0
          && (test.slots() & ~before) != 0) {
        check(scope, test);
        ready.add(test);
      }
    }
    bindings.apply(scope, ready);
    return Members.where(fixed.length, member -> !bindings.isEmpty(member));
  }

  private void requireFewRows(int[] slots) {
    long rows = 0;
    for (int member = 0; fixed.length > 1 && member < fixed.length; member++) {
      for (int slot : slots) {
        CallColumn column = agenda.column(slot);
        for (int i = 0; i < column.size(member); i++) {
          Selection selection = column.rows(member, i);
          rows += selection == null ? 0 : selection.candidates();
        }
      }
      if (rows > MAX_SHARED_ROWS) {
        throw Divide.inHalves();
      }
    }
  }

  private List<Typing.Observation> observe(int slot, Tuples rows) {
    return typing.observe(slot, rows.column(slot), rows.from, rows.to);
  }

  /** Where a test reads text as dates, the least text that is no date is told. */
  private void check(Scope scope, Program.Test test) {
    typing.check(test, fixed);
    for (int side = 0; side < 2 && typing.readsDates(test); side++) {
      int operand = side == 0 ? test.left() : test.right();
      Set<String> texts = new TreeSet<>();
      for (int member = 0; member < fixed.length; member++) {
        Tuples tuples =
            template.isFixed(operand)
                ? Tuples.UNIT
                : bindings.of(template.slotsOf(operand)).tuples(member);
        scope.values(operand, member, tuples).stream()
            .filter(String.class::isInstance)
            .forEach(text -> texts.add((String) text));
      }
      texts.forEach(text -> Typing.moment(operand, text));
    }
  }

  /** The answers, once it is complete. */
  Projection project(Meter meter, boolean keepsRepeats, int maxRows) {
    return new Projection(scope(meter), bindings, keepsRepeats, maxRows);
  }
}
