package com.example.scaffold;

import java.util.List;
import org.carpool.api.source.SourceKind;
import org.carpool.testkit.SourceContract;

class ScaffoldKindTest extends SourceContract {
  @Override
  protected SourceKind kind() {
    return new ScaffoldKind();
  }

  @Override
  protected List<String> sampleCalls() {
    return List.of("numbers(1, 10)", "numbers(5, 20)", "numbers(-3, 3)", "numbers(7, 7)");
  }
}
