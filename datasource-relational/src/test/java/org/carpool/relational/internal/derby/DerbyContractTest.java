package org.carpool.relational.internal.derby;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.carpool.api.source.SourceKind;
import org.carpool.relational.internal.RelationalKind;
import org.carpool.testkit.SourceContract;

class DerbyContractTest extends SourceContract {
  @Override
  protected SourceKind kind() {
    return new RelationalKind();
  }

  @Override
  protected Map<String, String> settings(Path home) throws IOException {
    Random random = new Random(3);
    List<String> names = List.of("a", "A", "ab", "b", "");
    StringBuilder csv = new StringBuilder("id,name,price,day\n");
    for (int id = 0; id < 120; id++) {
      csv.append(
          "%d,%s,%s,2021-03-%d\n"
              .formatted(
                  id,
                  names.get(id % 5),
                  id % 9 == 0 ? "" : random.nextInt(20) / 4.0,
                  random.nextInt(10, 20)));
    }
    Files.writeString(home.resolve("parts.csv"), csv);
    return Map.of("load", "parts.csv", "index", "parts.id, parts.name");
  }

  /** Derby's timer belongs to its engine, which ends with the bundle. */
  @Override
  protected boolean mayOutliveSource(Thread thread) {
    return thread.getName().startsWith("Timer-");
  }
}
