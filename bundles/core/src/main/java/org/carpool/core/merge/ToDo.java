package org.carpool.core.merge;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.function.Consumer;
import org.carpool.core.commonality.Commonality;
import org.carpool.core.commonality.Rule;
import org.jspecify.annotations.Nullable;

/**
 * The paper's ToDo list: the graphs that are still apart, and the bonds between those that are
 * related. Unrelated graphs are never compared.
 */
final class ToDo {
  private final MergedGraph merged;
  private final Map<Long, Graph> graphs = new HashMap<>();
  private final List<Bond> bonds = new ArrayList<>();

  /** A cohort's graph, or several merged. */
  static final class Graph {
    final Map<Graph, Bond> bonds = new LinkedHashMap<>(4);
  }

  /** All that two graphs have in common. */
  static final class Bond {
    Graph one;
    Graph other;
    private final int order;
    private List<Commonality> commonalities = new ArrayList<>(1);
    private double score;
    private boolean gone;

    Bond(Graph one, Graph other, int order) {
      this.one = one;
      this.other = other;
      this.order = order;
    }
  }

  /** Bonds by falling score. One whose score has changed is added again. */
  static final class Ranking {
    private record Entry(Bond bond, double score) implements Comparable<Entry> {
      @Override
      public int compareTo(Entry that) {
        int order = Double.compare(that.score, score);
        return order != 0 ? order : Integer.compare(bond.order, that.bond.order);
      }
    }

    private final PriorityQueue<Entry> entries = new PriorityQueue<>();

    void add(Bond bond) {
      entries.add(new Entry(bond, bond.score));
    }

    @Nullable Bond takeBest() {
      Entry best = entries.poll();
      while (best != null && (best.bond().gone || best.score() != best.bond().score)) {
        best = entries.poll();
      }
      return best == null ? null : best.bond();
    }
  }

  /** Merges at once what a graph has in common with itself. */
  ToDo(
      MergedGraph merged,
      List<? extends Demand> demands,
      List<Commonality> found,
      Strategy strategy) {
    this.merged = merged;
    for (Commonality pair : found) {
      long left = demands.get(merged.asked().get(pair.left()).demands.get(0)).graph();
      long right = demands.get(merged.asked().get(pair.right()).demands.get(0)).graph();
      if (left == right) {
        merged.merge(pair);
      } else {
        Bond bond = bond(graph(left), graph(right));
        bond.commonalities.add(pair);
        double gain = strategy.weighsGain() ? merged.gain(pair) : 0;
        bond.score += strategy.score(pair.rule().kind() == Rule.Kind.EQUIVALENT, gain);
      }
    }
    // Identical calls are merged already; they count only towards graphs with more to merge.
    for (Node node : merged.asked()) {
      Graph previous = null;
      for (int i = 0; !bonds.isEmpty() && node.demands.size() > 1 && i < node.demands.size(); i++) {
        Graph next = graphs.get(demands.get(node.demands.get(i)).graph());
        if (next != null && previous != null && next != previous) {
          bond(previous, next).score += strategy.score(true, node.call.cost().millis());
        }
        previous = next == null ? previous : next;
      }
    }
  }

  private Graph graph(long number) {
    return graphs.computeIfAbsent(number, unused -> new Graph());
  }

  private Bond bond(Graph one, Graph other) {
    Bond bond = one.bonds.get(other);
    if (bond == null) {
      bond = new Bond(one, other, bonds.size());
      one.bonds.put(other, bond);
      other.bonds.put(one, bond);
      bonds.add(bond);
    }
    return bond;
  }

  Ranking rankAll() {
    Ranking ranking = new Ranking();
    bonds.forEach(ranking::add);
    return ranking;
  }

  /**
   * The paper's merge routine: T1, T2 and T3, in that order, on what two graphs have in common.
   *
   * @param kept the one of the two that becomes the merged graph
   * @param changed hears of each bond that the merged graph takes over
   */
  void merge(Bond bond, Graph kept, Consumer<Bond> changed) {
    bond.commonalities.sort(Comparator.comparing(found -> found.rule().kind()));
    bond.commonalities.forEach(merged::merge);
    bond.gone = true;
    Graph absorbed = bond.one == kept ? bond.other : bond.one;
    kept.bonds.remove(absorbed);
    absorbed.bonds.remove(kept);
    absorbed.bonds.forEach(
        (third, moved) -> {
          third.bonds.remove(absorbed);
          Bond existing = kept.bonds.putIfAbsent(third, moved);
          if (existing == null) {
            moved.one = kept;
            moved.other = third;
            third.bonds.put(kept, moved);
          } else {
            absorb(existing, moved);
          }
          changed.accept(existing == null ? moved : existing);
        });
  }

  private static void absorb(Bond kept, Bond absorbed) {
    boolean longer = absorbed.commonalities.size() > kept.commonalities.size();
    List<Commonality> added = longer ? kept.commonalities : absorbed.commonalities;
    kept.commonalities = longer ? absorbed.commonalities : kept.commonalities;
    kept.commonalities.addAll(added);
    kept.score += absorbed.score;
    absorbed.gone = true;
  }
}
