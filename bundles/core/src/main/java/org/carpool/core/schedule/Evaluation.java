package org.carpool.core.schedule;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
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
import org.carpool.core.template.Flaw;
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

  /** Thrown if a call was made from what its source no longer says. */
  static final class Outdated extends RuntimeException {
    private static final long serialVersionUID = 1L;

    Outdated() {
      super(null, null, false, false);
    }
  }

  final Linkage linkage;
  final Typing typing;
  private final Template template;
  private final @Nullable Object[][] fixed;
  private final Bindings bindings;

  /** The asks of the slots that are being asked for, or have been deferred. */
  private final @Nullable CallColumn[] columns;

  /** For each member, the slots that wait a wave for join keys, or would like to. */
  private final long[] deferred;

  /** For each member, the slots that would have waited, but went at once for the sake of others. */
  private final long[] hastened;

  private @Nullable Pushdown pushdown;
  private long bound;
  private long wave;

  /** Takes the fixed values of each member. */
  Evaluation(Linkage linkage, @Nullable Object[][] fixed) {
    this.linkage = linkage;
    this.template = linkage.template();
    this.fixed = fixed;
    Divide.unlessAlike(fixed.length, member -> Typing.kindOf(linkage.template(), fixed[member]));
    typing = new Typing(template, fixed[0]);
    bindings = new Bindings(template.slots());
    columns = new CallColumn[template.slots()];
    deferred = new long[fixed.length];
    hastened = new long[fixed.length];
  }

  private Evaluation(
      Evaluation original,
      @Nullable Object[][] fixed,
      Bindings bindings,
      long[] deferred,
      long[] hastened) {
    this.hastened = hastened;
    this.fixed = fixed;
    this.bindings = bindings;
    this.deferred = deferred;
    linkage = original.linkage;
    template = original.template;
    typing = new Typing(original.typing);
    columns = original.columns.clone();
    pushdown = original.pushdown;
    bound = original.bound;
    wave = original.wave;
  }

  /** A copy, which can go on without changing the original. */
  Evaluation copy() {
    return new Evaluation(this, fixed, new Bindings(bindings), deferred.clone(), hastened);
  }

  /** Such a copy for some members. */
  Evaluation only(int[] members) {
    Evaluation part =
        new Evaluation(
            this,
            Members.pick(fixed, members),
            bindings.only(members),
            Members.pick(deferred, members),
            Members.pick(hastened, members));
    for (int slot = 0; slot < columns.length; slot++) {
      CallColumn column = columns[slot];
      part.columns[slot] = column == null ? null : column.only(members);
    }
    return part;
  }

  private Scope scope(Meter meter) {
    return new Scope(template, typing, fixed, linkage.catalog().rules(), meter);
  }

  /** Makes the asks of the first wave, and returns the members that can have rows. */
  int[] begin(Step step) {
    Scope scope = scope(step);
    wave = linkage.nextWave(0);
    @Nullable BindCalls[] calls = new BindCalls[columns.length];
    @Nullable Schema[] schemas = new Schema[columns.length];
    for (int slot : Tuples.slotsIn(wave)) {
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
      carryOver(links, calls);
    }
    for (int slot : Tuples.slotsIn(wave)) {
      columns[slot] = requireNonNull(calls[slot]).ask();
    }
    for (int member = 0; !links.isIdle() && member < fixed.length; member++) {
      int asker = member;
      deferred[member] =
          links.deferrable(
              slot -> groundAsk(slot, asker).call(), slot -> groundAsk(slot, asker).costAlone());
    }
    return Members.where(
        fixed.length,
        member ->
            constant.isEmpty()
                || constant.stream().allMatch(test -> scope.holds(test, member, Tuples.UNIT, 0)));
  }

  private void carryOver(Pushdown links, @Nullable BindCalls[] calls) {
    @Nullable GroundCall[] own = new GroundCall[calls.length];
    Need[] needs = new Need[calls.length];
    int[] slots = Tuples.slotsIn(wave);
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
    wave = linkage.nextWave(bound);
    for (int slot : Tuples.slotsIn(wave)) {
      long inputs = template.step(slot).inputs();
      columns[slot] =
          columns[slot] != null
              ? withKeys(scope, slot)
              : new BindCalls(
                      step,
                      scope,
                      linkage,
                      slot,
                      inputs == 0 ? null : bindings.gather(scope, inputs))
                  .ask();
    }
  }

  private CallColumn withKeys(Scope scope, int slot) {
    Ask[] asks = new Ask[fixed.length];
    Need[] needs = new Need[fixed.length];
    for (int member = 0; member < asks.length; member++) {
      int asker = member;
      Ask ask = groundAsk(slot, member);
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

  Ask groundAsk(int slot, int member) {
    return requireNonNull(column(slot).ask(member, 0));
  }

  CallColumn column(int slot) {
    return requireNonNull(columns[slot]);
  }

  /** The slots that a member asks for in the present wave. */
  long wave(int member) {
    return wave & ~deferred[member];
  }

  long deferred(int member) {
    return deferred[member];
  }

  /** Lets a call go now that would rather have waited. */
  void undefer(int member, int slot) {
    deferred[member] &= ~(1L << slot);
    hastened[member] |= 1L << slot;
  }

  /** Whether some member may want to wait a wave with one of its calls. */
  boolean mayDefer() {
    return bound == 0 && pushdown != null && Arrays.stream(deferred).anyMatch(slots -> slots != 0);
  }

  /** The slots that are neither bound nor being asked for. */
  long laterSlots() {
    return template.program().allSlots() & ~(bound | wave);
  }

  boolean mayAskAgain() {
    return laterSlots() != 0 || mayDefer();
  }

  boolean isComplete() {
    return bound == template.program().allSlots();
  }

  boolean isWriting() {
    return (wave & linkage.effects()) != 0;
  }

  boolean hasAsks() {
    for (int member = 0; member < fixed.length; member++) {
      if (find(member, ask -> true) != null) {
        return true;
      }
    }
    return false;
  }

  /** The first of a member's asks in the present wave that passes a test, or null. */
  private @Nullable Ask find(int member, Predicate<Ask> wanted) {
    for (long rest = wave(member); rest != 0; rest &= rest - 1) {
      CallColumn column = column(Long.numberOfTrailingZeros(rest));
      for (int i = 0; i < column.size(member); i++) {
        Ask ask = column.ask(member, i);
        if (ask != null && wanted.test(ask)) {
          return ask;
        }
      }
    }
    return null;
  }

  /**
   * Throws if an ask of the answered wave has failed or is outdated.
   *
   * @return whether it has to ask again, since a lone member's call failed under the need of others
   */
  @SuppressWarnings("ReferenceEquality") // A need that covers others is never the very same.
  boolean settleFailures() {
    Divide.unlessAlike(
        fixed.length, member -> find(member, Ask::isTroubled) == null ? null : member);
    if (find(0, Ask::isOutdated) != null) {
      throw new Outdated();
    }
    // Alone it would have gone with keys, or not at all. So it does now.
    for (int slot : Tuples.slotsIn(bound == 0 ? hastened[0] : 0)) {
      deferred[0] |= groundAsk(slot, 0).isTroubled() ? 1L << slot : 0;
    }
    Ask failed = find(0, Ask::isTroubled);
    if (failed == null) {
      return false;
    }
    CallColumn column = column(failed.slot());
    if (failed.need() != column.need(0)) {
      columns[failed.slot()] = column.withOwnNeed();
      return true;
    }
    // Which error is told must not depend on the order of the bindings.
    for (int i = 0; i < column.size(0); i++) {
      Ask ask = column.ask(0, i);
      failed =
          ask != null && ask.error() != null && Ask.BY_ARGUMENTS.compare(ask, failed) < 0
              ? ask
              : failed;
    }
    throw Flaw.ofCall(failed.slot(), requireNonNull(failed.error()));
  }

  /** Takes in the rows of the answered wave, and returns the members that still have bindings. */
  int[] absorb(Meter meter) {
    Scope scope = scope(meter);
    if (mayDefer()) {
      Divide.unlessAlike(fixed.length, member -> deferred[member]);
      wave = wave(0);
      Arrays.fill(deferred, 0);
    }
    int[] slots = Tuples.slotsIn(wave);
    requireFewRows(slots);
    for (int slot : slots) {
      if (template.step(slot).inputs() == 0) {
        bindings.addGround(scope, slot, column(slot));
      } else {
        bindings.addDependent(scope, slot, column(slot));
      }
      columns[slot] = null;
      if (!typing.isDeclared(1L << slot)) {
        Component rows = bindings.of(1L << slot);
        Divide.unlessAlike(fixed.length, member -> observe(slot, rows.tuples(member)));
        observe(slot, rows.tuples(0)).forEach(typing::learn);
      }
    }
    long before = bound;
    bound |= wave;
    wave = 0;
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
        CallColumn column = column(slot);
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
