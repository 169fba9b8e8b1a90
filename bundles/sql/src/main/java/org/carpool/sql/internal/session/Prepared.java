package org.carpool.sql.internal.session;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** What Parse has made. Its source knows nothing of it. */
final class Prepared implements Named.Sized {
  final Command command;

  /** Those that the client has stated, with zero for one to be inferred. */
  final List<Integer> types;

  private final long ownBytes;

  /** Null until it has been asked for. */
  @Nullable Reply description;

  Prepared(Command command, List<Integer> types, long ownBytes) {
    this.command = command;
    this.types = types;
    this.ownBytes = ownBytes;
  }

  @Override
  public long bytes() {
    return ownBytes + (description == null ? 0 : description.size());
  }
}
