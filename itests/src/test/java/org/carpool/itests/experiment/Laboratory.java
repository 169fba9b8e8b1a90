package org.carpool.itests.experiment;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.carpool.api.source.Arguments;
import org.carpool.api.source.Call;
import org.carpool.api.source.CodeCall;
import org.carpool.api.source.Cost;
import org.carpool.api.source.Filter;
import org.carpool.api.source.Hints;
import org.carpool.api.source.Read;
import org.carpool.api.source.Signature;
import org.carpool.api.source.Source;
import org.carpool.api.source.SourceConfig;
import org.carpool.core.catalog.Catalog;
import org.carpool.core.catalog.LiveSource;
import org.carpool.core.commonality.GroundCall;
import org.carpool.core.commonality.Rules;
import org.carpool.core.invariant.ComputeDerivedInvariants;
import org.carpool.core.merge.Demand;
import org.carpool.core.merge.Need;
import org.carpool.core.merge.Plan;
import org.carpool.core.merge.Planner;
import org.carpool.core.merge.Strategy;
import org.carpool.core.syntax.Conjunct;
import org.carpool.core.syntax.Invariant;
import org.carpool.core.syntax.InvariantParser;
import org.carpool.core.syntax.RequestParser;
import org.carpool.core.syntax.Term;
import org.carpool.quadtree.internal.QuadtreeKind;
import org.carpool.relational.internal.RelationalKind;

/**
 * The agent of the paper's experiments: the shipped sources with their own estimates and
 * invariants, as if on a fast Ethernet. As in the paper, plans are costed and not run, and there is
 * no batching or pushdown.
 */
final class Laboratory implements AutoCloseable {
  private static final double NETWORK_ROUND_TRIP_MILLIS = 0.5;
  private static final double NETWORK_MILLIS_PER_ROW = 0.005;

  final TemplateSets sets;
  private final RelationalKind relational = new RelationalKind();
  private final Map<String, Source> sources = new LinkedHashMap<>();
  private final Catalog catalog;

  private record Asked(GroundCall call, long graph, Need need, double weight) implements Demand {}

  Laboratory(Path home, int cells) throws Exception {
    sets = new TemplateSets(cells);
    sets.writeData(home);
    sources.put(
        "rdb",
        relational.open(
            new SourceConfig(
                "rdb", home, Map.of("load", "tables", "index", TemplateSets.INDEXES), note -> {})));
    sources.put(
        "quadtree",
        new QuadtreeKind()
            .open(
                new SourceConfig(
                    "quadtree", home, Map.of("load", "maps", "x", "x", "y", "y"), note -> {})));
    List<LiveSource> live = new ArrayList<>();
    Map<String, List<Invariant>> stated = new HashMap<>();
    for (String name : sources.keySet()) {
      live.add(
          new LiveSource(
              name,
              name,
              () ->
                  sources.get(name).calls().stream()
                      .<CodeCall>map(call -> new Remote((Read) call))
                      .toList(),
              1,
              0));
      stated.put(name, invariants(name));
    }
    catalog =
        new Catalog(
            live,
            Set.of(),
            Map.of(),
            new ComputeDerivedInvariants().apply(stated, List.of()).all());
  }

  List<Invariant> invariants(String source) {
    return InvariantParser.parse(sources.get(source).invariants(), source);
  }

  Rules rules() {
    return catalog.rules();
  }

  /** The canonical calls of each request. */
  List<List<GroundCall>> calls(List<String> requests) {
    return requests.stream().map(this::calls).toList();
  }

  private List<GroundCall> calls(String request) {
    List<GroundCall> calls = new ArrayList<>();
    for (Conjunct conjunct : RequestParser.parse(request).body()) {
      if (conjunct instanceof Conjunct.In in) {
        calls.add(
            catalog
                .callee(in.call())
                .bind(
                    in.call().arguments().stream()
                        .map(term -> ((Term.Constant) term).value())
                        .toArray()));
      }
    }
    return calls;
  }

  /** Runs Improved-CSI and a merge algorithm. */
  Plan merge(List<List<GroundCall>> requests, Strategy strategy) {
    List<Demand> demands = new ArrayList<>();
    for (int graph = 0; graph < requests.size(); graph++) {
      for (GroundCall call : requests.get(graph)) {
        demands.add(new Asked(call, graph, Need.ALL, 1));
      }
    }
    return new Planner(rules(), strategy, Double.MAX_VALUE).plan(demands);
  }

  @Override
  public void close() throws IOException {
    try {
      for (Source source : sources.values()) {
        source.close();
      }
    } catch (Exception e) {
      throw new IOException(e);
    } finally {
      relational.stop();
    }
  }

  private record Remote(Read local) implements Read {
    @Override
    public Signature signature() {
      return local.signature();
    }

    @Override
    public Arguments canonical(Arguments arguments) {
      return local.canonical(arguments);
    }

    @Override
    public void read(Call call) throws Exception {
      local.read(call);
    }

    @Override
    public Optional<Filter> filter(Arguments arguments) {
      return local.filter(arguments);
    }

    @Override
    public Optional<Cost> estimate(Arguments arguments, Hints hints) {
      return local
          .estimate(arguments, hints)
          .map(
              cost ->
                  new Cost(
                      cost.roundTripMillis() + NETWORK_ROUND_TRIP_MILLIS,
                      cost.workMillis() + cost.rows() * NETWORK_MILLIS_PER_ROW,
                      cost.rows()));
    }
  }
}
