package com.example.scaffold;

import java.util.List;
import java.util.Optional;
import org.carpool.api.Schema;
import org.carpool.api.Type;
import org.carpool.api.source.Arguments;
import org.carpool.api.source.Call;
import org.carpool.api.source.Read;
import org.carpool.api.source.Signature;

/** Rung 1: a call. The engine makes identical calls once. */
class Readings implements Read {
  final WebApi api;

  Readings(WebApi api) {
    this.api = api;
  }

  @Override
  public Signature signature() {
    return Signature.of("readings")
        .with("Station", Type.TEXT)
        .with("From", Type.DATE)
        .with("To", Type.DATE);
  }

  @Override
  public void read(Call call) throws Exception {
    Arguments arguments = call.arguments();
    api.readings(List.of(arguments.text(0)), arguments.get(1), arguments.get(2), call::emit);
  }

  @Override
  public Optional<Schema> schema(Arguments arguments) {
    return Optional.of(WebApi.READING);
  }

  String invariants() {
    return "";
  }
}
