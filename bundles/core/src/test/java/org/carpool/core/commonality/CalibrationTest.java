package org.carpool.core.commonality;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.carpool.api.source.Cost;
import org.junit.jupiter.api.Test;

class CalibrationTest {
  private static final Cost SMALL = new Cost(0.1, 0.01, 1);
  private static final Cost LARGE = new Cost(0.1, 20, 10_000);

  private final Calibration calibration = new Calibration();

  @Test
  void theManyTripsOfOnePlanCorrectAnErrorOnlyOnce() {
    Cost expected = calibration.correct(SMALL, 1);
    Calibration.Scales then = calibration.scales();
    for (int trip = 0; trip < 2000; trip++) {
      calibration.observe(expected, then, 0.33, 1);
    }
    assertThat(calibration.correct(SMALL, 1).millis()).isBetween(0.32, 0.34);
  }

  @Test
  void aDistantSourceIsToldFromASlowOne() {
    for (int trip = 0; trip < 200; trip++) {
      for (Cost stated : List.of(SMALL, LARGE)) {
        calibration.observe(
            calibration.correct(stated, 1), calibration.scales(), stated.millis() + 1, 1);
      }
    }
    assertThat(calibration.correct(LARGE, 1).roundTripMillis()).isBetween(1.0, 1.2);
    assertThat(calibration.correct(LARGE, 1).workMillis()).isBetween(19.0, 21.0);
  }
}
