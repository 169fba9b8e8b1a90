package org.carpool.core.agent.watch;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class ScheduleTest {
  private final Schedule<String> schedule = new Schedule<>();

  @Test
  void itemsAreDueOnSharedMultiplesWheneverTheyWereAdded() {
    schedule.add("slow", 2000, 10_137);
    schedule.add("early", 1000, 10_001);
    schedule.add("late", 1000, 10_999);

    assertThat(schedule.take(10_999)).isEmpty();
    assertThat(schedule.take(11_000)).containsExactly("early", "late");
    assertThat(schedule.next()).isEqualTo(12_000);
    assertThat(schedule.take(12_003)).containsExactly("early", "late", "slow");
  }

  @Test
  void missedMultiplesAreNotMadeUpFor() {
    schedule.add("a", 100, 0);

    assertThat(schedule.take(950)).containsExactly("a");
    assertThat(schedule.next()).isEqualTo(1000);
  }

  @Test
  void nothingIsDueOnceTheLastItemIsRemoved() {
    schedule.add("a", 100, 0);
    schedule.remove("a", 100);

    assertThat(schedule.next()).isEqualTo(Long.MAX_VALUE);
  }
}
