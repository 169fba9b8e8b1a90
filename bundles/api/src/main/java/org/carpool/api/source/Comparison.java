package org.carpool.api.source;

import org.carpool.api.Operator;
import org.carpool.api.Row;
import org.carpool.api.Values;
import org.jspecify.annotations.Nullable;

/** A field against a constant, with the meaning of {@link Operator#test}. */
public record Comparison(String field, Operator operator, @Nullable Object value) {
  public Comparison {
    value = Values.of(value);
  }

  public boolean test(Row row) {
    return operator.test(row.get(field), value);
  }

  @Override
  public String toString() {
    return field + " " + operator + " " + Values.print(value);
  }
}
