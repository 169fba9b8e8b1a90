package org.carpool.core.agent;

import com.google.gson.JsonObject;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.List;
import java.util.TreeMap;
import org.carpool.api.source.CodeCall;
import org.carpool.api.source.Signature;
import org.carpool.core.agent.front.Plan;
import org.carpool.core.agent.front.SourceStatus;
import org.carpool.core.catalog.Builtins;
import org.carpool.core.dispatch.Statistics;
import org.carpool.core.explain.Explanation;

/** The engine's records, as the fronts get them. */
final class Views {
  private Views() {}

  static Plan plan(Explanation explanation) {
    return new ExplainedPlan(explanation);
  }

  static JsonObject statistics(Statistics statistics) {
    JsonObject sources = new JsonObject();
    new TreeMap<>(statistics.sources())
        .forEach(
            (name, traffic) -> {
              JsonObject counts = new JsonObject();
              counts.addProperty("calls_asked", traffic.callsAsked());
              counts.addProperty("calls_made", traffic.callsMade());
              counts.addProperty("rows_fetched", traffic.rowsFetched());
              sources.add(name, counts);
            });
    JsonObject all = new JsonObject();
    all.addProperty("requests", statistics.requests());
    all.addProperty("failed", statistics.failed());
    all.addProperty("plan_ms", rounded(statistics.planMillis()));
    all.addProperty("execute_ms", rounded(statistics.executeMillis()));
    all.add("sources", sources);
    return all;
  }

  private static BigDecimal rounded(double millis) {
    return BigDecimal.valueOf(millis).setScale(3, RoundingMode.HALF_EVEN);
  }

  static SourceStatus builtins(String bundle) {
    List<Signature> functions = new Builtins().calls().stream().map(CodeCall::signature).toList();
    return new SourceStatus(
        Builtins.NAME, "builtin", SourceStatus.State.READY, null, bundle, functions, List.of());
  }

  private record ExplainedPlan(Explanation explanation) implements Plan {
    @Override
    public String text() {
      return explanation.text();
    }

    @Override
    public JsonObject json() {
      return explanation.json();
    }

    @Override
    public String dot() {
      return explanation.dot();
    }

    @Override
    public boolean hasFailures() {
      return !explanation.errors().isEmpty();
    }
  }
}
