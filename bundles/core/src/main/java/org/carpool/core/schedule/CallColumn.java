package org.carpool.core.schedule;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.carpool.api.source.Comparison;
import org.carpool.core.dispatch.Ask;
import org.carpool.core.merge.Need;
import org.carpool.core.operator.Expansion;
import org.carpool.core.operator.Members;
import org.carpool.core.operator.Selection;
import org.jspecify.annotations.Nullable;

/** The asks of one slot: for each member, one for each of its bindings. Null stands for no rows. */
final class CallColumn implements Expansion.Calls {
  private final @Nullable Ask[] asks;

  /** For each member, where its asks begin and end. */
  private final int[] from;

  private final int[] to;

  /** What each member needs by itself. An ask that several make may need more. */
  private final Need[] needs;

  CallColumn(@Nullable Ask[] asks, int[] from, int[] to, Need[] needs) {
    this.asks = asks;
    this.from = from;
    this.to = to;
    this.needs = needs;
  }

  /** A column with one ask for each member. */
  static CallColumn ofGround(@Nullable Ask[] asks, Need[] needs) {
    int[] from = new int[asks.length];
    int[] to = new int[asks.length];
    for (int member = 0; member < asks.length; member++) {
      from[member] = member;
      to[member] = member + 1;
    }
    return new CallColumn(asks, from, to, needs);
  }

  int size(int member) {
    return to[member] - from[member];
  }

  @Nullable Ask ask(int member, int binding) {
    return asks[from[member] + binding];
  }

  Need need(int member) {
    return needs[member];
  }

  @Override
  public @Nullable Selection rows(int member, int binding) {
    Ask ask = ask(member, binding);
    return ask == null ? null : ask.selection();
  }

  @Override
  public List<Comparison> restrictions(int member) {
    return needs[member].comparisons();
  }

  /** The column of some members, which keeps nothing of the others alive. */
  CallColumn only(int[] members) {
    int[] starts = new int[members.length];
    int[] ends = new int[members.length];
    for (int i = 0; i < members.length; i++) {
      starts[i] = i == 0 ? 0 : ends[i - 1];
      ends[i] = starts[i] + size(members[i]);
    }
    @Nullable Ask[] own = new Ask[ends[members.length - 1]];
    for (int i = 0; i < members.length; i++) {
      System.arraycopy(asks, from[members[i]], own, starts[i], ends[i] - starts[i]);
    }
    return new CallColumn(own, starts, ends, Members.pick(needs, members));
  }

  /** A lone member's column, with a new ask for just its own need in place of each that failed. */
  CallColumn withOwnNeed() {
    Map<Ask, Ask> renewed = new HashMap<>();
    @Nullable Ask[] own = Arrays.copyOfRange(asks, from[0], to[0]);
    for (int i = 0; i < own.length; i++) {
      Ask ask = own[i];
      if (ask != null && ask.error() != null) {
        own[i] = renewed.computeIfAbsent(ask, failed -> failed.again(needs[0]));
      }
    }
    return new CallColumn(own, new int[] {0}, new int[] {own.length}, needs);
  }
}
