package org.carpool.core.execute;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.carpool.api.agent.Answer;
import org.carpool.core.cceg.Program;
import org.carpool.core.commonality.Rule;
import org.carpool.core.commonality.SharingFactor;
import org.carpool.core.commonality.SubConjunction;
import org.carpool.core.commonality.SubConjunctionIndex;
import org.carpool.core.merge.Plan;
import org.carpool.core.merge.Planner;
import org.carpool.core.merge.Strategy;

/** Plans the first wave of a batch as the dispatcher would, and writes down what it sees. */
final class Explain {
  private final Catalog catalog;
  private final Strategy strategy;
  private final List<Ask> asks = new ArrayList<>();
  private final List<Run> planned = new ArrayList<>();
  private final List<Answer.Failure> errors = new ArrayList<>();
  private final Set<Plan.Refusal> refusals = new LinkedHashSet<>();

  private Explain(Catalog catalog, Strategy strategy) {
    this.catalog = catalog;
    this.strategy = strategy;
  }

  static Explanation batch(Admission admission, List<Run> runs, Strategy strategy) {
    Explain explain = new Explain(admission.catalog(), strategy);
    try {
      runs.forEach(run -> explain.bind(admission, run));
      return explain.plan(runs.size(), admission.limits());
    } finally {
      runs.forEach(Run::letGo);
    }
  }

  private void bind(Admission admission, Run run) {
    try {
      admission.prepare(run);
      run.resolve(catalog);
      begin(run);
      planned.add(run);
    } catch (RuntimeException e) {
      errors.add(run.failure(e));
    }
  }

  private static void begin(Run run) {
    try {
      run.begin();
    } catch (RuntimeException e) {
      if (!run.wasMisjudged(e).join()) {
        throw e;
      }
      run.begin();
    }
  }

  private Explanation plan(int requests, Limits limits) {
    List<Run> readers =
        planned.stream().filter(run -> !run.asks().isEmpty() && !run.isWriting()).toList();
    DeferLargeCalls.apply(readers);
    readers.forEach(run -> asks.addAll(run.asks()));
    Planner planner = new Planner(catalog.rules(), strategy, limits.plannedRows());
    long start = System.nanoTime();
    Plan plan = asks.isEmpty() ? new Plan(List.of()) : planner.plan(asks, refusals::add);
    double planMillis = (System.nanoTime() - start) / 1e6;
    double alone =
        IntStream.range(0, asks.size())
            .mapToDouble(i -> Planner.alone(asks, i).cost().millis())
            .sum();
    Map<Ask, Plan.Fetch> hosts = new HashMap<>();
    List<Explanation.Trip> trips =
        plan.trips().stream().map(trip -> describe(trip, hosts)).toList();
    return new Explanation(
        strategy,
        requests,
        new Explanation.Costs(
            alone,
            plan.cost(),
            planMillis,
            SharingFactor.of(asks.stream().map(Ask::call).toList(), catalog.rules())),
        trips,
        strategy == Strategy.NONE ? List.of() : sharedJoins(readers, hosts),
        planned.stream().map(Explain::describe).toList(),
        List.copyOf(refusals),
        errors);
  }

  private Explanation.Trip describe(Plan.Trip trip, Map<Ask, Plan.Fetch> hosts) {
    List<Explanation.Ride> rides = new ArrayList<>();
    for (Plan.Fetch fetch : trip.fetches()) {
      for (Plan.Rider rider : fetch.riders()) {
        List<Long> requests = new ArrayList<>();
        rider.demands().forEach(place -> hosts.put(asks.get(place), fetch));
        rider.demands().forEach(place -> requests.add(asks.get(place).run.number));
        rides.add(new Explanation.Ride(rider, relation(trip, rider), requests));
      }
    }
    return new Explanation.Trip(trip, rides);
  }

  private static String relation(Plan.Trip trip, Plan.Rider rider) {
    Rule rule = rider.rule();
    if (rule == null) {
      return trip.fetches().size() > 1 ? "batched" : "identical";
    }
    return (rule.kind() == Rule.Kind.WIDENED ? Rule.Kind.IMPLIED : rule.kind())
        .name()
        .toLowerCase(Locale.ROOT);
  }

  private static Explanation.Asker describe(Run run) {
    long first = run.asks().isEmpty() || run.isWriting() ? 0 : ~run.evaluation().laterSlots();
    Program.Step[] steps = run.prepared().steps;
    List<String> later =
        IntStream.range(0, steps.length)
            .filter(slot -> !run.asks().isEmpty() && (first & 1L << slot) == 0)
            .mapToObj(slot -> steps[slot].call().toString())
            .toList();
    return new Explanation.Asker(run.number, run.name(), later);
  }

  /**
   * The requests whose join of all their first calls is that of an earlier one, or a part of it.
   */
  private List<Explanation.SharedJoin> sharedJoins(List<Run> runs, Map<Ask, Plan.Fetch> hosts) {
    IdentityHashMap<Plan.Fetch, Integer> numbers = new IdentityHashMap<>();
    asks.forEach(ask -> numbers.putIfAbsent(hosts.get(ask), numbers.size()));
    SubConjunctionIndex<Run> index = new SubConjunctionIndex<>();
    List<Explanation.SharedJoin> shared = new ArrayList<>();
    for (Run run : runs) {
      Map<Integer, Integer> hostOf = new TreeMap<>();
      run.asks().stream()
          .filter(
              ask ->
                  run.prepared().steps[ask.slot].inputs() == 0
                      && !run.prepared().steps[ask.slot].gathers())
          .forEach(ask -> hostOf.put(ask.slot, numbers.get(hosts.get(ask))));
      List<Integer> order =
          hostOf.keySet().stream()
              .sorted(Comparator.comparing(slot -> requireNonNull(hostOf.get(slot))))
              .toList();
      SubConjunction join =
          order.size() < 2
              ? null
              : Joins.describe(run, order, slot -> requireNonNull(hostOf.get(slot)));
      if (join == null || join.links().isEmpty()) {
        continue;
      }
      Run equal = index.equivalent(join);
      Run host = equal != null ? equal : index.containing(join, catalog.rules(), unused -> true);
      if (host == null) {
        index.add(join, run);
      } else {
        shared.add(
            new Explanation.SharedJoin(
                run.name(), equal != null ? "equivalent" : "implied", host.name()));
      }
    }
    return shared;
  }
}
