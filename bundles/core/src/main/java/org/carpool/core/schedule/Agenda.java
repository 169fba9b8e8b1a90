package org.carpool.core.schedule;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.function.IntToLongFunction;
import java.util.function.ObjIntConsumer;
import java.util.function.Predicate;
import org.carpool.core.dispatch.Ask;
import org.carpool.core.operator.Members;
import org.carpool.core.operator.Tuples;
import org.carpool.core.template.Flaw;
import org.jspecify.annotations.Nullable;

/** The asks of a cohort's present wave, and those that wait a wave for join keys. */
final class Agenda {
  /** Thrown if a call was made from what its source no longer says. */
  static final class Outdated extends RuntimeException {
    private static final long serialVersionUID = 1L;

    Outdated() {
      super(null, null, false, false);
    }
  }

  /** By slot; null unless it is being asked for, or has been deferred. */
  private final @Nullable CallColumn[] columns;

  /** For each member, the slots that wait a wave for join keys, or would like to. */
  private final long[] deferred;

  /** For each member, the slots that would have waited, but went at once for the sake of others. */
  private final long[] hastened;

  private long wave;

  Agenda(int slots, int members) {
    this(new CallColumn[slots], new long[members], new long[members], 0);
  }

  private Agenda(@Nullable CallColumn[] columns, long[] deferred, long[] hastened, long wave) {
    this.columns = columns;
    this.deferred = deferred;
    this.hastened = hastened;
    this.wave = wave;
  }

  Agenda copy() {
    return new Agenda(columns.clone(), deferred.clone(), hastened.clone(), wave);
  }

  Agenda only(int[] members) {
    @Nullable CallColumn[] own = new CallColumn[columns.length];
    for (int slot = 0; slot < own.length; slot++) {
      CallColumn column = columns[slot];
      own[slot] = column == null ? null : column.only(members);
    }
    return new Agenda(own, Members.pick(deferred, members), Members.pick(hastened, members), wave);
  }

  /** Adds a slot to the present wave. */
  void add(int slot, CallColumn column) {
    columns[slot] = column;
    wave |= 1L << slot;
  }

  /** Ends the answered wave, and returns its slots. Those that were deferred keep their asks. */
  long close() {
    if (mayDefer()) {
      Divide.unlessAlike(deferred.length, member -> deferred[member]);
    }
    long answered = wave(0);
    Arrays.fill(deferred, 0);
    Arrays.fill(hastened, 0);
    wave = 0;
    return answered;
  }

  /** Lets go of a slot's asks, once its rows are bound. */
  void remove(int slot) {
    columns[slot] = null;
  }

  boolean has(int slot) {
    return columns[slot] != null;
  }

  CallColumn column(int slot) {
    return requireNonNull(columns[slot]);
  }

  Ask groundAsk(int slot, int member) {
    return requireNonNull(column(slot).ask(member, 0));
  }

  /** The slots of the present wave, deferred or not. */
  long slots() {
    return wave;
  }

  /** The slots that a member asks for in the present wave. */
  long wave(int member) {
    return wave & ~deferred[member];
  }

  long deferred(int member) {
    return deferred[member];
  }

  void defer(int member, long slots) {
    deferred[member] |= slots;
  }

  /** Lets a call go now that would rather have waited. */
  void hasten(int member, int slot) {
    deferred[member] &= ~(1L << slot);
    hastened[member] |= 1L << slot;
  }

  /** Whether some member wants to wait a wave with one of its calls. */
  boolean mayDefer() {
    for (long slots : deferred) {
      if (slots != 0) {
        return true;
      }
    }
    return false;
  }

  boolean hasAsks() {
    for (int member = 0; member < deferred.length; member++) {
      if (find(member, wave(member), ask -> true) != null) {
        return true;
      }
    }
    return false;
  }

  /** The first of a member's asks in some slots that passes a test, or null. */
  @Nullable Ask find(int member, long slots, Predicate<Ask> wanted) {
    for (long rest = slots; rest != 0; rest &= rest - 1) {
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

  /** Shows an action each member's asks in some of its slots. */
  void forEach(IntToLongFunction slotsOf, ObjIntConsumer<Ask> action) {
    for (int member = 0; member < deferred.length; member++) {
      int asker = member;
      find(
          member,
          slotsOf.applyAsLong(member),
          ask -> {
            action.accept(ask, asker);
            return false;
          });
    }
  }

  /**
   * Throws if an ask of the answered wave has failed or is outdated.
   *
   * @return whether it has to ask again, since a lone member's call failed under the need of others
   */
  @SuppressWarnings("ReferenceEquality") // A need that covers others is never the very same.
  boolean settleFailures() {
    Divide.unlessAlike(
        deferred.length,
        member -> find(member, wave(member), Ask::isTroubled) == null ? null : member);
    if (find(0, wave(0), Ask::isOutdated) != null) {
      throw new Outdated();
    }
    // Alone it would have gone with keys, or not at all. So it does now.
    for (int slot : Tuples.slotsIn(hastened[0])) {
      defer(0, groundAsk(slot, 0).isTroubled() ? 1L << slot : 0);
    }
    Ask failed = find(0, wave(0), Ask::isTroubled);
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
}
