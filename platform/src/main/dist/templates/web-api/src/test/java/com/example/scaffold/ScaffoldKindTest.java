package com.example.scaffold;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.carpool.api.source.SourceKind;
import org.carpool.testkit.SourceContract;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;

class ScaffoldKindTest extends SourceContract {
  private static StandIn api;

  @BeforeAll
  static void startApi() throws IOException {
    api = new StandIn(0, 0, Integer.MAX_VALUE);
  }

  @AfterAll
  static void stopApi() {
    api.stop();
  }

  @Override
  protected SourceKind kind() {
    return new ScaffoldKind();
  }

  @Override
  protected Map<String, String> settings(Path home) {
    return Map.of("url", api.url());
  }

  @Override
  protected List<String> sampleCalls() {
    return List.of("readings(tromso, \"2024-01-01\", \"2024-01-31\")");
  }
}
