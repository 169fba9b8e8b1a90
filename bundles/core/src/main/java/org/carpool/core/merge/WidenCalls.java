package org.carpool.core.merge;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import org.carpool.core.commonality.GroundCall;
import org.carpool.core.commonality.ImprovedCsi;
import org.carpool.core.commonality.Rule;

/**
 * Replaces many calls by one that contains them all and that nobody asked for, such as all rows in
 * place of a thousand lookups. No pair of them would gain from it, so T3 never finds it.
 */
final class WidenCalls {
  /** Estimates err, and a call that nobody asked for should win clearly. */
  private static final double MARGIN = 1.25;

  /** Many batched calls make several trips, which run side by side. A cover is one. */
  private static final double PARALLEL_BATCHES = 2;

  private final MergedGraph merged;
  private final ToDoubleFunction<Node> hintedCost;
  private final Map<GroundCall, List<Covered>> covers = new LinkedHashMap<>();

  /** Calls that one rule widens to one cover. */
  private record Covered(Rule rule, List<Node> nodes) {}

  private WidenCalls(MergedGraph merged, ToDoubleFunction<Node> hintedCost) {
    this.merged = merged;
    this.hintedCost = hintedCost;
  }

  /**
   * Widens where that gains.
   *
   * @param hintedCost what a root's demands would cost each alone, with their hints
   */
  static void apply(MergedGraph merged, ImprovedCsi csi, ToDoubleFunction<Node> hintedCost) {
    WidenCalls widen = new WidenCalls(merged, hintedCost);
    csi.forEachWidening(widen::collect);
    List<GroundCall> cheapestFirst = new ArrayList<>(widen.covers.keySet());
    cheapestFirst.sort(Comparator.comparingDouble(cover -> cover.cost().millis()));
    cheapestFirst.forEach(widen::tryCover);
  }

  private void collect(Rule rule, List<Integer> members) {
    Map<Object, List<Node>> alike = new LinkedHashMap<>();
    List<Node> last = null;
    for (int member : members) {
      Node node = merged.asked().get(member);
      if (node.isRoot()) {
        if (last == null || !rule.sharesCover(last.get(0).call, node.call)) {
          last = alike.computeIfAbsent(rule.coverKey(node.call), unused -> new ArrayList<>());
        }
        last.add(node);
      }
    }
    for (List<Node> nodes : alike.values()) {
      Node first = nodes.get(0);
      GroundCall cover = nodes.size() > 1 ? rule.cover(first.call, first.call) : null;
      if (cover != null
          && !merged.has(cover)
          && cover.isEstimated()
          && merged.canCover(cover, first, first)) {
        covers.computeIfAbsent(cover, unused -> new ArrayList<>()).add(new Covered(rule, nodes));
      }
    }
  }

  private void tryCover(GroundCall cover) {
    List<Covered> groups = requireNonNull(covers.get(cover));
    // The plain costs are at hand, and rule most covers out.
    if (groups.stream().mapToDouble(group -> apart(group.nodes(), merged::total)).sum()
        <= MARGIN * cover.cost().millis()) {
      return;
    }
    Map<Node, Rule> covered = new LinkedHashMap<>();
    for (Covered group : groups) {
      group.nodes().stream()
          .filter(node -> node.isRoot() && canRide(node.call, group.rule()))
          .forEach(node -> covered.putIfAbsent(node, group.rule()));
    }
    double widened =
        MARGIN
            * (cover.cost().millis()
                + covered.keySet().stream()
                    .mapToDouble(
                        node -> merged.model().eval(cover.cost().rows(), node.call.filter()))
                    .sum());
    double apart =
        apart(
            covered.keySet(), root -> Math.min(merged.total(root), hintedCost.applyAsDouble(root)));
    if (apart > widened) {
      Node host = merged.nodeOf(cover);
      double gain = (apart - widened / MARGIN) / covered.size();
      covered.forEach((node, rule) -> node.attach(host, rule, false, gain));
    }
  }

  private static boolean canRide(GroundCall call, Rule rule) {
    return rule.holds(call, call) && call.filter() != null;
  }

  /** Calls that can be batched pay for one round trip between them. */
  private static double apart(Collection<Node> roots, ToDoubleFunction<Node> cost) {
    double sum = 0;
    double batchTrip = 0;
    for (Node root : roots) {
      double shared = root.call.batchGroup() == null ? 0 : root.call.cost().roundTripMillis();
      sum +=
          (cost.applyAsDouble(root) - shared)
              / (root.call.batchGroup() == null ? 1 : PARALLEL_BATCHES);
      batchTrip = Math.max(batchTrip, shared);
    }
    return sum + batchTrip;
  }
}
