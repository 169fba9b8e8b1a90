package org.carpool.sql.internal.session;

import java.util.ArrayList;
import java.util.List;
import org.carpool.api.sql.Statement;
import org.carpool.sql.internal.wire.Fields;
import org.carpool.sql.internal.wire.SqlError;
import org.jspecify.annotations.Nullable;

/** What Bind has made. A query runs whole when it is first described or executed. */
final class Portal implements Named.Sized {
  /** About what a parameter or a column takes beside its bytes. */
  static final long BYTES_PER_ITEM = 80;

  final Command command;
  final List<Statement.Parameter> parameters;
  final List<Boolean> binaryColumns;

  /** The types that the client was told its columns have; null if it was told none. */
  final @Nullable List<Integer> promisedColumns;

  private final long ownBytes;

  /** Null until it has run. */
  @Nullable Reply reply;

  /** Reads the rest of a Bind message, after its two names. */
  Portal(Prepared prepared, Fields bind, long messageBytes) {
    command = prepared.command;
    Reply description = prepared.description;
    promisedColumns = description == null ? null : description.columnTypes();
    List<Integer> types = description == null ? prepared.types : description.parameterTypes();
    List<Boolean> formats = formats(bind);
    int count = bind.int16();
    if (formats.size() > 1 && formats.size() != count) {
      throw new SqlError(
          "08P01",
          "bind message has " + formats.size() + " parameter formats but " + count + " parameters");
    } else if (count < types.size() || (description != null && count != types.size())) {
      throw new SqlError(
          "08P01",
          "bind message supplies "
              + count
              + " parameters, but the statement requires "
              + types.size());
    }
    parameters = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      boolean binary = !formats.isEmpty() && formats.get(formats.size() == 1 ? 0 : i);
      parameters.add(
          new Statement.Parameter(i < types.size() ? types.get(i) : 0, binary, bind.value()));
    }
    binaryColumns = formats(bind);
    bind.end();
    ownBytes = messageBytes + BYTES_PER_ITEM * (parameters.size() + binaryColumns.size());
  }

  private static List<Boolean> formats(Fields bind) {
    List<Boolean> formats = new ArrayList<>();
    for (int left = bind.int16(); left > 0; left--) {
      int code = bind.int16();
      if (code > 1) {
        throw new SqlError("22023", "unsupported format code: " + code);
      }
      formats.add(code == 1);
    }
    return formats;
  }

  @Override
  public long bytes() {
    return ownBytes + (reply == null ? 0 : reply.size());
  }
}
