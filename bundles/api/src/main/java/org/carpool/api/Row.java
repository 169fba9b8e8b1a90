package org.carpool.api;

import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** An immutable record. Two are equal if fields of the same names hold equal values. */
public final class Row {
  private final Schema schema;
  private final @Nullable Object[] values;
  private int hash;

  private Row(Schema schema, @Nullable Object[] values) {
    this.schema = schema;
    this.values = values;
  }

  /**
   * Makes a row from a copy of the values, each passed through {@link Values#of}.
   *
   * @throws IllegalArgumentException if the values do not fit the schema
   */
  public static Row of(Schema schema, @Nullable Object... values) {
    if (values.length != schema.size()) {
      throw new IllegalArgumentException(values.length + " values do not fit " + schema);
    }
    @Nullable Object[] copy = new Object[values.length];
    for (int i = 0; i < copy.length; i++) {
      if (values[i] != null) {
        copy[i] = Values.of(values[i]);
        if (!schema.type(i).admits(copy[i])) {
          throw new IllegalArgumentException(
              "the field %s holds %s, not %s"
                  .formatted(
                      schema.names().get(i), schema.type(i).phrase(), Values.print(copy[i])));
        }
      }
    }
    return new Row(schema, copy);
  }

  public Schema schema() {
    return schema;
  }

  public @Nullable Object get(int position) {
    return values[position];
  }

  /** The value of a field, found by {@link Schema#position}. */
  public @Nullable Object get(String field) {
    return values[schema.position(field)];
  }

  int compareWith(Row other) {
    int order = Integer.compare(values.length, other.values.length);
    for (int rank = 0; order == 0 && rank < values.length; rank++) {
      int mine = schema.alphabetical(rank);
      int theirs = other.schema.alphabetical(rank);
      order = schema.names().get(mine).compareTo(other.schema.names().get(theirs));
      if (order == 0) {
        order = Values.compare(values[mine], other.values[theirs]);
      }
    }
    return order;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return this == other || (other instanceof Row that && compareWith(that) == 0);
  }

  @Override
  public int hashCode() {
    int result = hash;
    if (result == 0) {
      for (int rank = 0; rank < values.length; rank++) {
        result = 92821 * result + Values.hash(values[schema.alphabetical(rank)]);
      }
      hash = result;
    }
    return result;
  }

  @Override
  public String toString() {
    return IntStream.range(0, values.length)
        .mapToObj(i -> schema.names().get(i) + ": " + Values.print(values[i]))
        .collect(Collectors.joining(", ", "{", "}"));
  }
}
