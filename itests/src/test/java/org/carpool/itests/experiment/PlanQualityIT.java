package org.carpool.itests.experiment;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.carpool.core.commonality.GroundCall;
import org.carpool.core.merge.Strategy;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Costs are estimates, not times, so this holds on any machine. */
class PlanQualityIT {
  @Test
  void plansForTenRequestsCostHardlyMoreThanThoseOfAStar(@TempDir Path home) throws Exception {
    try (Laboratory lab = new Laboratory(home, 40)) {
      List<Double> ratios = new ArrayList<>();
      for (int seed = 0; seed < 60; seed++) {
        List<List<GroundCall>> calls =
            lab.calls(lab.sets.draw(TemplateSets.Kind.values()[seed % 5], 10, 0.7, seed));
        double best = new AStar(calls, lab.rules()).search(1_000_000).orElseThrow();
        assertThat(best).isLessThan(lab.merge(calls, Strategy.NONE).cost());
        ratios.add(lab.merge(calls, Strategy.DEFAULT).cost() / best);
      }
      assertThat(ratios).allMatch(ratio -> ratio <= 1.10);
      assertThat(ratios.stream().mapToDouble(Double::doubleValue).average().orElseThrow())
          .isLessThanOrEqualTo(1.02);
    }
  }
}
