package org.carpool.core.execute;

import static java.util.Objects.requireNonNull;

import java.util.Comparator;
import org.carpool.api.CarpoolException;
import org.carpool.api.Values;
import org.carpool.api.source.Arguments;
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
  }

  @Override
  public GroundCall call() {
    return call;
  }

  @Override
  public Need need() {
    return need;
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
