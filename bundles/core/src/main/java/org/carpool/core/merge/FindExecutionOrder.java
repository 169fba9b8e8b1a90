package org.carpool.core.merge;

import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The paper's FindExecutionOrder, which always takes the heaviest node that is ready. The trips of
 * one plan never wait for one another, so all are ready, and it comes down to a sort. A lane serves
 * its most urgent request first, so this order only decides among trips that are as urgent.
 */
final class FindExecutionOrder {
  private FindExecutionOrder() {}

  /**
   * A trip weighs what its demands weigh, for each millisecond that it takes. Ties keep their
   * order.
   */
  static Plan of(List<Plan.Trip> trips, List<? extends Demand> demands) {
    if (trips.size() == 1) {
      return new Plan(trips);
    }
    double[] weights =
        trips.stream().mapToDouble(trip -> weight(trip, demands) / trip.cost().millis()).toArray();
    return new Plan(
        IntStream.range(0, weights.length)
            .boxed()
            .sorted(Comparator.comparingDouble(trip -> -weights[trip]))
            .map(trips::get)
            .toList());
  }

  private static double weight(Plan.Trip trip, List<? extends Demand> demands) {
    double weight = 0;
    for (Plan.Fetch fetch : trip.fetches()) {
      for (int i = 0; i < fetch.riders().size(); i++) {
        IntList places = fetch.riders().get(i).demands();
        for (int j = 0; j < places.size(); j++) {
          weight += demands.get(places.get(j)).weight();
        }
      }
    }
    return weight;
  }
}
