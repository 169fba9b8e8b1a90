package org.carpool.core.invariant.check;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.carpool.api.CarpoolException;
import org.carpool.api.ErrorCode;
import org.carpool.api.Values;
import org.carpool.api.source.Arguments;
import org.carpool.api.source.Call;
import org.carpool.api.source.Hints;
import org.jspecify.annotations.Nullable;

/** A call that keeps the rows that its source emits, up to a limit. */
final class Recording implements Call {
  /** The most rows of one call. A trial that needs more is left out. */
  static final int MAX_ROWS = 250_000;

  private final Probe probe;
  private final Hints hints;
  private final List<@Nullable Object> rows = new ArrayList<>();
  private volatile @Nullable CarpoolException failure;
  private volatile @Nullable Runnable cancel;

  Recording(Probe probe, Hints hints) {
    this.probe = probe;
    this.hints = hints;
  }

  @Override
  public Arguments arguments() {
    return probe.arguments();
  }

  @Override
  public Hints hints() {
    return hints;
  }

  @Override
  public void emit(@Nullable Object row) {
    if (rows.size() == MAX_ROWS) {
      failure =
          new CarpoolException(ErrorCode.TOO_LARGE, probe + " has more than " + MAX_ROWS + " rows");
    }
    throwIfFailed();
    rows.add(Values.of(row));
  }

  @Override
  public void fail(CarpoolException cause) {
    failure = cause;
  }

  @Override
  public boolean startOver() {
    rows.clear();
    return true;
  }

  @Override
  public void onCancel(Runnable action) {
    cancel = action;
  }

  /** Gives up on the call, in the way that its source asked for. */
  void cancel(CarpoolException cause, Thread reader) {
    failure = cause;
    Objects.requireNonNullElse(cancel, (Runnable) reader::interrupt).run();
  }

  List<@Nullable Object> rows() {
    throwIfFailed();
    return rows;
  }

  private void throwIfFailed() {
    CarpoolException cause = failure;
    if (cause != null) {
      throw cause;
    }
  }
}
