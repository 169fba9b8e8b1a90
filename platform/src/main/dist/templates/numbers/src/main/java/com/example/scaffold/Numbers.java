package com.example.scaffold;

import java.util.Optional;
import java.util.stream.LongStream;
import org.carpool.api.Row;
import org.carpool.api.Schema;
import org.carpool.api.Type;
import org.carpool.api.source.Arguments;
import org.carpool.api.source.Call;
import org.carpool.api.source.Cost;
import org.carpool.api.source.Filter;
import org.carpool.api.source.Hints;
import org.carpool.api.source.Read;
import org.carpool.api.source.Signature;

/** The integers from Low to High. Many threads call it at once. */
final class Numbers implements Read {
  private static final Schema ROW = Schema.builder().add("n", Type.INTEGER).build();

  @Override
  public Signature signature() {
    return Signature.of("numbers").with("Low", Type.INTEGER).with("High", Type.INTEGER);
  }

  @Override
  public Optional<Schema> schema(Arguments arguments) {
    return Optional.of(ROW);
  }

  @Override
  public void read(Call call) {
    LongStream.rangeClosed(call.arguments().integer(0), call.arguments().integer(1))
        .forEach(n -> call.emit(Row.of(ROW, n)));
  }

  @Override
  public Optional<Filter> filter(Arguments arguments) {
    return Optional.of(Filter.between("n", arguments.get(0), arguments.get(1)));
  }

  @Override
  public Optional<Cost> estimate(Arguments arguments, Hints hints) {
    double rows = Math.max(0, 1.0 + arguments.integer(1) - arguments.integer(0));
    return Optional.of(new Cost(1, rows / 1000, rows));
  }
}
