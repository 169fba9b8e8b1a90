package com.example.scaffold;

import java.util.List;
import java.util.Set;
import org.carpool.api.source.CodeCall;
import org.carpool.api.source.Source;
import org.carpool.api.source.SourceConfig;
import org.carpool.api.source.SourceKind;
import org.osgi.service.component.annotations.Component;

/** Daily rainfall from a web API. The key "rung" says how much the engine is told about it. */
@Component
public final class ScaffoldKind implements SourceKind {
  @Override
  public String name() {
    return "scaffold";
  }

  @Override
  public Set<String> keys() {
    return Set.of("url", "rung");
  }

  @Override
  public Source open(SourceConfig config) {
    int rung = config.positive("rung", 4);
    WebApi api = new WebApi(config.require("url"));
    Readings readings =
        switch (rung) {
          case 1 -> new Readings(api);
          case 2 -> new FilteredReadings(api);
          case 3 -> new EstimatedReadings(api);
          default -> new BatchedReadings(api);
        };
    return new Source() {
      @Override
      public List<CodeCall> calls() {
        return List.of(readings);
      }

      @Override
      public String invariants() {
        return readings.invariants();
      }

      @Override
      public void close() {
        api.close();
      }
    };
  }
}
