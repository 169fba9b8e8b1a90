package org.carpool.quadtree.internal;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Random;
import org.carpool.api.source.SourceKind;
import org.carpool.testkit.SourceContract;

class QuadtreeContractTest extends SourceContract {
  @Override
  protected SourceKind kind() {
    return new QuadtreeKind();
  }

  /** Points on a coarse grid, so that many share a place or lie on a bound. */
  @Override
  protected Map<String, String> settings(Path home) throws IOException {
    Random random = new Random(2);
    StringBuilder csv = new StringBuilder("id,x,y\n");
    for (int id = 0; id < 300; id++) {
      csv.append(id + "," + random.nextInt(-10, 10) / 10.0 + "," + random.nextInt(12) + "\n");
    }
    Files.writeString(home.resolve("grid.csv"), csv);
    return Map.of("load", "grid.csv");
  }
}
