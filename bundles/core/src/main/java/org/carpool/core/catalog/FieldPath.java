package org.carpool.core.catalog;

import java.util.List;
import java.util.Optional;
import org.carpool.api.CarpoolException;
import org.carpool.api.ErrorCode;
import org.carpool.api.Row;
import org.carpool.api.Schema;
import org.carpool.api.TextOrder;
import org.carpool.api.Type;
import org.carpool.api.Values;
import org.jspecify.annotations.Nullable;

/** Reads a path of fields. It remembers where each field was in the last schema that it met. */
public final class FieldPath {
  private record Found(Schema schema, int position) {}

  private final List<String> fields;

  /** Shared among threads without a lock: an entry is immutable, and any will do. */
  private final @Nullable Found[] found;

  public FieldPath(List<String> fields) {
    this.fields = fields;
    this.found = new Found[fields.size()];
  }

  public int length() {
    return found.length;
  }

  /** The position of the path's first field. */
  public int position(Schema schema) {
    return position(schema, 0);
  }

  private int position(Schema schema, int depth) {
    Found last = found[depth];
    if (last == null || !last.schema().equals(schema)) {
      last = new Found(schema, schema.position(fields.get(depth)));
      found[depth] = last;
    }
    return last.position();
  }

  /**
   * The value at the end of the path; null if one on the way is.
   *
   * @throws CarpoolException {@code unknown_field}
   */
  public @Nullable Object read(@Nullable Object start) {
    Object value = start;
    for (int depth = 0; depth < found.length && value != null; depth++) {
      if (!(value instanceof Row row)) {
        throw noRecord(Type.of(value), depth);
      }
      value = row.get(position(row.schema(), depth));
    }
    return value;
  }

  /** The order of its own that a record's field has, if the path is just that field. */
  public Optional<TextOrder> order(@Nullable Object record) {
    try {
      return record instanceof Row row ? order(row.schema()) : Optional.empty();
    } catch (CarpoolException unknownField) {
      return Optional.empty();
    }
  }

  public Optional<TextOrder> order(Schema schema) {
    return found.length == 1 ? schema.order(position(schema)) : Optional.empty();
  }

  /** The type that a schema promises at the end of the path. */
  public Type type(Schema schema) {
    if (found.length == 0) {
      return Type.RECORD;
    }
    Type first = schema.type(position(schema));
    if (found.length > 1 && first != Type.RECORD && first != Type.ANY) {
      throw noRecord(first, 1);
    }
    return found.length == 1 ? first : Type.ANY;
  }

  private CarpoolException noRecord(Type type, int depth) {
    return new CarpoolException(
        ErrorCode.UNKNOWN_FIELD,
        "no field "
            + Values.print(fields.get(depth))
            + " in "
            + type.phrase()
            + ": only a record has fields");
  }
}
