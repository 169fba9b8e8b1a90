package org.carpool.core.merge;

import java.util.List;
import org.carpool.api.source.Cost;
import org.carpool.api.source.Filter;
import org.carpool.api.source.Hints;
import org.carpool.core.commonality.Calibration;
import org.carpool.core.commonality.Callee;
import org.carpool.core.commonality.GroundCall;
import org.carpool.core.commonality.Rule;
import org.jspecify.annotations.Nullable;

/**
 * The round trips that serve a list of demands, in the order in which to start them. Demands are
 * named by their places in that list, so a plan serves any equal list as well.
 */
public record Plan(List<Trip> trips) {
  /** The estimate in milliseconds: the trips, and picking the rows of each call that rides. */
  public double cost() {
    List<Fetch> fetches = trips.stream().flatMap(trip -> trip.fetches().stream()).toList();
    CostModel model =
        new CostModel(fetches.stream().mapToInt(fetch -> fetch.riders().size()).sum());
    double cost = trips.stream().mapToDouble(trip -> trip.cost().millis()).sum();
    for (Fetch fetch : fetches) {
      cost +=
          fetch.riders().stream().filter(rider -> rider.rule() != null).count()
              * model.eval(fetch.call().cost().rows());
    }
    return cost;
  }

  /** One round trip to a source: a call, or a batch of calls to one function. */
  public record Trip(List<Fetch> fetches, Hints hints, Cost cost, Calibration.Scales scales) {
    /** A trip whose cost was estimated just now. */
    public Trip(List<Fetch> fetches, Hints hints, Cost cost) {
      this(fetches, hints, cost, fetches.get(0).call().callee().calibration().scales());
    }

    public Callee callee() {
      return fetches.get(0).call().callee();
    }
  }

  /** A call that is made, and the calls that are answered from its rows. */
  public record Fetch(GroundCall call, List<Rider> riders) {
    /** A fetch for demands that are answered by their own call. */
    public static Fetch of(GroundCall call, IntList demands) {
      return new Fetch(call, List.of(new Rider(call, demands, null, null, 0)));
    }

    /** How many demands it serves. */
    public int demands() {
      int count = 0;
      for (int i = 0; i < riders.size(); i++) {
        count += riders.get(i).demands().size();
      }
      return count;
    }
  }

  /**
   * Identical demands on a fetch.
   *
   * @param filter what picks their rows; null if all rows are theirs
   * @param rule why the fetch serves them; null if it is their own call
   * @param gain the milliseconds that this merge was expected to save
   */
  public record Rider(
      GroundCall call,
      IntList demands,
      @Nullable Filter filter,
      @Nullable Rule rule,
      double gain) {}

  /** Two related calls that are made apart, and why. */
  public record Refusal(GroundCall left, GroundCall right, String reason) {}
}
