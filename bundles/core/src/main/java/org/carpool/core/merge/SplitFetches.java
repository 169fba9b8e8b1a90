package org.carpool.core.merge;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/**
 * Undoes a merge that costs more than pushdown would. Merging looks at whole calls, but alone each
 * request could hand its comparisons to the source; two that need one row each of a large result
 * are better served apart.
 */
final class SplitFetches {
  private final List<? extends Demand> demands;
  private final CostModel model;
  private final Function<Plan.Fetch, Plan.Trip> alone;

  SplitFetches(
      List<? extends Demand> demands, CostModel model, Function<Plan.Fetch, Plan.Trip> alone) {
    this.alone = alone;
    this.demands = demands;
    this.model = model;
  }

  /** The fetch itself if it pays; else smaller ones, each for one call and alike needs. */
  List<Plan.Fetch> split(Plan.Fetch fetch) {
    if (pays(fetch)) {
      return List.of(fetch);
    }
    List<Plan.Fetch> parts = new ArrayList<>();
    for (Plan.Rider rider : fetch.riders()) {
      for (Plan.Fetch alike : partition(rider, Need::restrictedFields)) {
        parts.addAll(
            pays(alike)
                ? List.of(alike)
                : partition(
                    alike.riders().get(0), need -> List.of(need.comparisons(), need.keys())));
      }
    }
    return parts;
  }

  /** What some demands cost each alone. The sum stops once it passes the limit. */
  double alone(IntList places, double limit) {
    double sum = 0;
    for (int i = 0; i < places.size() && sum <= limit; i++) {
      Demand demand = demands.get(places.get(i));
      Plan.Fetch own = Plan.Fetch.of(demand.call(), IntList.of(places.get(i)));
      sum += demand.call().cost(UniteNeeds.hints(List.of(own), demands)).millis();
    }
    return sum;
  }

  private boolean pays(Plan.Fetch fetch) {
    if (fetch.demands() == 1 || !dropsRows(fetch)) {
      return true;
    }
    double merged = model.total(alone.apply(fetch).cost(), fetch.riders().size() - 1);
    double apart = 0;
    for (int i = 0; i < fetch.riders().size() && apart < merged; i++) {
      apart += alone(fetch.riders().get(i).demands(), merged - apart);
    }
    return apart >= merged;
  }

  private boolean dropsRows(Plan.Fetch fetch) {
    for (Plan.Rider rider : fetch.riders()) {
      for (int i = 0; i < rider.demands().size(); i++) {
        if (demands.get(rider.demands().get(i)).need().dropsRows()) {
          return true;
        }
      }
    }
    return false;
  }

  private List<Plan.Fetch> partition(Plan.Rider rider, Function<Need, Object> key) {
    Map<Object, IntList> groups = new LinkedHashMap<>();
    rider
        .demands()
        .forEach(
            place ->
                groups
                    .computeIfAbsent(key.apply(demands.get(place).need()), unused -> new IntList(1))
                    .add(place));
    return groups.values().stream().map(group -> Plan.Fetch.of(rider.call(), group)).toList();
  }
}
