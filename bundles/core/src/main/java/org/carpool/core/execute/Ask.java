package org.carpool.core.execute;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.carpool.api.CarpoolException;
import org.carpool.api.Values;
import org.carpool.api.source.Arguments;
import org.carpool.api.source.Comparison;
import org.carpool.api.source.Cost;
import org.carpool.api.source.Hints;
import org.carpool.core.commonality.GroundCall;
import org.carpool.core.merge.Demand;
import org.carpool.core.merge.Need;
import org.carpool.core.syntax.Fault;
import org.jspecify.annotations.Nullable;

/** One ground call that a run waits for, and then its outcome. */
final class Ask implements Demand {
  /** An order that depends on the calls alone. */
  static final Comparator<Ask> BY_ARGUMENTS =
      (one, other) -> compare(one.call.arguments(), other.call.arguments());

  final Run run;
  final int slot;
  final LiveSource source;
  private final GroundCall call;
  private Need need = Need.ALL;
  private @Nullable Need needOfAll;

  /** The next in a chain of identical asks that go as one; the first counts them. */
  @Nullable Ask follower;

  int followers;

  /** The lower, the sooner it is served. */
  long rank;

  /** Whether it would rather wait a wave for the join keys of a much smaller call. */
  boolean deferrable;

  /** How often a trip that it shared has failed, and those that it may now share one with. */
  int attempts;

  @Nullable Object retryGroup;

  @Nullable Portion portion;
  @Nullable CarpoolException error;

  Ask(Run run, int slot, LiveSource source, GroundCall call) {
    this.run = run;
    this.slot = slot;
    this.source = source;
    this.call = call;
    this.rank = run.rank();
  }

  @Override
  public GroundCall call() {
    return call;
  }

  /** What the planner has to bring: its own need, or one that covers its followers' too. */
  @Override
  public Need need() {
    return needOfAll != null && follower != null ? needOfAll : need;
  }

  /** The comparisons that its own request makes of the rows. */
  List<Comparison> restrictions() {
    return need.comparisons();
  }

  /** What its call would cost with just its own comparisons pushed down. */
  Cost costAlone() {
    return restrictions().isEmpty()
        ? call.cost()
        : call.cost(Hints.none().withComparisons(restrictions()));
  }

  /** Takes an identical ask along, which the dispatcher then never sees. */
  void lead(Ask identical) {
    identical.follower = follower;
    follower = identical;
    followers++;
    rank = identical.rank - rank < 0 ? identical.rank : rank;
  }

  void needOfAll(Need covering) {
    needOfAll = covering;
  }

  /** Whether its request and those of its followers have all ended. */
  boolean isAbandoned() {
    for (Ask ask = this; ask != null; ask = ask.follower) {
      if (!ask.run.isDone()) {
        return false;
      }
    }
    return true;
  }

  /** Itself and its followers, each on its own again. */
  List<Ask> disband() {
    List<Ask> all = new ArrayList<>(followers + 1);
    for (Ask ask = this; ask != null; ask = ask.follower) {
      all.add(ask);
    }
    all.forEach(ask -> ask.follower = null);
    followers = 0;
    return all;
  }

  void need(Need narrowed) {
    need = narrowed;
  }

  @Override
  public long graph() {
    return run.number;
  }

  @Override
  public double weight() {
    return run.weight();
  }

  /** Its rows, once it is answered. */
  Portion portion() {
    return requireNonNull(portion);
  }

  /** An error of this call, at its place in the request. */
  Fault fault(CarpoolException cause) {
    return Fault.at(run.prepared().steps[slot].call().position(), cause);
  }

  private static int compare(Arguments one, Arguments other) {
    int order = Integer.compare(one.size(), other.size());
    for (int i = 0; order == 0 && i < one.size(); i++) {
      order = Values.compare(one.get(i), other.get(i));
    }
    return order;
  }
}
