package org.carpool.core.dispatch;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.carpool.api.CarpoolException;
import org.carpool.api.Row;
import org.carpool.api.Schema;
import org.carpool.api.Type;
import org.carpool.api.Values;
import org.carpool.api.source.Arguments;
import org.carpool.api.source.Call;
import org.carpool.api.source.Hints;
import org.carpool.core.commonality.Callee;
import org.carpool.core.merge.Plan;
import org.carpool.core.operator.Result;
import org.jspecify.annotations.Nullable;

/** Collects the rows of one fetch, within the limit on memory and against the call's own schema. */
final class Sink implements Call {
  /** A smaller result takes little more than its ask, for which its cohort is charged. */
  private static final int UNCOUNTED_BYTES = 2048;

  private static final int MAX_BYTES_AHEAD = 1 << 16;
  private static final Object[] NO_ROWS = {};

  final Plan.Fetch fetch;

  /** Where the asks of its riders begin among the trip's. */
  final int firstAsk;

  private final RoundTrip trip;
  private final Memory memory;
  private @Nullable Object[] rows = NO_ROWS;
  private int size;
  private @Nullable Schema common;
  private long bytes;
  private long reserved;
  private @Nullable CarpoolException failure;

  Sink(RoundTrip trip, Plan.Fetch fetch, int firstAsk, Memory memory) {
    this.trip = trip;
    this.fetch = fetch;
    this.firstAsk = firstAsk;
    this.memory = memory;
  }

  @Override
  public Arguments arguments() {
    return fetch.call().arguments();
  }

  @Override
  public Hints hints() {
    return trip.plan().hints();
  }

  @Override
  public void emit(@Nullable Object row) {
    try {
      trip.requireWanted();
      Object value = checked(row);
      bytes += 4 + Memory.sizeOf(value);
      if (bytes > Math.max(reserved, UNCOUNTED_BYTES)) {
        long ahead = Math.min(bytes / 2, MAX_BYTES_AHEAD);
        memory.reserve(bytes + ahead - reserved, bytes);
        reserved = bytes + ahead;
      }
      if (size == rows.length) {
        rows = Arrays.copyOf(rows, size == 0 ? 2 : 2 * size + 8);
      }
      rows[size++] = value;
    } catch (CarpoolException e) {
      // Even if the source swallows it, a result with a row missing serves nobody.
      fail(e);
      throw e;
    }
  }

  private @Nullable Object checked(@Nullable Object emitted) {
    Callee callee = fetch.call().callee();
    Object value;
    try {
      value = emitted instanceof Row ? emitted : Values.of(emitted);
    } catch (IllegalArgumentException e) {
      throw callee.breach("it emitted what is no value: " + e.getMessage());
    }
    Schema actual = value instanceof Row row ? row.schema() : null;
    Schema declared = fetch.call().schema();
    if (declared != null && !declared.equals(actual)) {
      throw callee.breach(
          "it emitted "
              + (actual == null ? Type.of(value).phrase() : actual)
              + ", but its schema is "
              + declared);
    }
    common = size == 0 || Objects.equals(common, actual) ? actual : null;
    return value;
  }

  @Override
  public void fail(CarpoolException cause) {
    if (failure == null) {
      failure = cause;
    }
  }

  @Override
  public boolean startOver() {
    discard();
    size = 0;
    bytes = 0;
    return true;
  }

  @Override
  public void onCancel(Runnable action) {
    trip.onCancel(action);
  }

  @Nullable CarpoolException failure() {
    return failure;
  }

  int size() {
    return size;
  }

  /** Hands over the memory of the rows; null if they are too few to count. */
  @Nullable Reservation reservation() {
    if (reserved > bytes) {
      memory.release(reserved - bytes);
      reserved = bytes;
    }
    return reserved == 0 ? null : new Reservation(memory, reserved, List.of());
  }

  Result result(int riders) {
    return new Result(rows, size, common, riders);
  }

  void discard() {
    memory.release(reserved);
    reserved = 0;
    rows = NO_ROWS;
  }
}
