package org.carpool.core.execute;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntFunction;
import org.carpool.api.Schema;
import org.carpool.api.Type;
import org.carpool.api.Values;
import org.carpool.api.source.Comparison;
import org.carpool.api.source.Cost;
import org.carpool.api.source.Filter;
import org.carpool.core.cceg.Program;
import org.carpool.core.commonality.Implication;
import org.carpool.core.merge.Need;
import org.jspecify.annotations.Nullable;

/**
 * Works out, from a request's equalities between calls, more that its sources could leave unread:
 * constants that carry over from one call to another, and the join keys of a much smaller call.
 */
final class Pushdown {
  private static final int MAX_KEYS = 1000;

  /** A call waits for another's keys only if it has this many times the rows and the cost. */
  private static final double MIN_RATIO = 4;

  private final Prepared prepared;
  private final Typing typing;

  /** For each slot, its ask if that is a ground read with a schema. */
  private final @Nullable Ask[] asks;

  private record Link(Ask from, int fromOperand, Ask to, int toOperand) {}

  Pushdown(Prepared prepared, Typing typing, @Nullable Ask[] asks) {
    this.prepared = prepared;
    this.typing = typing;
    this.asks = asks;
  }

  /** The plain equalities between two such asks, each in both directions. */
  private List<Link> links() {
    List<Link> links = new ArrayList<>(2 * prepared.equiJoins.length);
    for (int index : prepared.equiJoins) {
      Program.Test test = prepared.tests[index];
      Ask left = asks[prepared.operands[test.left()].slot()];
      Ask right = asks[prepared.operands[test.right()].slot()];
      if (left != null && right != null && typing.isPlain(test)) {
        links.add(new Link(left, test.left(), right, test.right()));
        links.add(new Link(right, test.right(), left, test.left()));
      }
    }
    return links;
  }

  private String field(Ask ask, int operand) {
    Schema schema = requireNonNull(ask.call().schema());
    return schema.names().get(prepared.paths[operand].position(schema));
  }

  /**
   * Carries constants over, and marks the asks that should wait for keys.
   *
   * @param mayDefer whether nothing but a failing source can tell in which order the calls ran
   * @return whether it marked any
   */
  boolean plan(boolean mayDefer) {
    List<Link> links = links();
    boolean changed = true;
    for (int round = 0; changed && round < links.size() / 2; round++) {
      changed = false;
      for (Link link : links) {
        changed |= carryOver(link);
      }
    }
    return mayDefer && markDeferrable(links);
  }

  /** With {@code A.x = B.y}, what is known of {@code A.x} holds of {@code B.y}. */
  private boolean carryOver(Link link) {
    String from = field(link.from(), link.fromOperand());
    Filter filter = link.from().call().filter();
    boolean changed = filter != null && carryOver(filter.comparisons(), from, link);
    return carryOver(link.from().need().comparisons(), from, link) || changed;
  }

  private boolean carryOver(List<Comparison> known, String from, Link link) {
    boolean changed = false;
    for (Comparison comparison : known) {
      if (!comparison.field().equals(from) || Values.isUnknown(comparison.value())) {
        continue;
      }
      Need need = link.to().need();
      Schema schema = requireNonNull(link.to().call().schema());
      String to = field(link.to(), link.toOperand());
      List<Comparison> carried =
          List.of(new Comparison(to, comparison.operator(), comparison.value()));
      Filter own = link.to().call().filter();
      if (schema.type(schema.position(to)).family() == Type.of(comparison.value()).family()
          && !Implication.holds(need.comparisons(), carried)
          && (own == null || !Implication.holds(own.comparisons(), carried))) {
        List<Comparison> more = new ArrayList<>(need.comparisons());
        more.addAll(carried);
        link.to().need(new Need(need.fields(), more, need.keys()));
        changed = true;
      }
    }
    return changed;
  }

  private boolean markDeferrable(List<Link> links) {
    boolean any = false;
    @Nullable Cost[] costs = new Cost[asks.length];
    for (Link link : links) {
      Cost small = cost(link.from(), costs);
      Cost large = cost(link.to(), costs);
      // The strict ratio leaves the smallest call to go first.
      if (small.rows() <= MAX_KEYS
          && large.rows() > MIN_RATIO * Math.max(1, small.rows())
          && large.workMillis() > MIN_RATIO * small.millis() + large.roundTripMillis()) {
        link.to().deferrable = true;
        any = true;
      }
    }
    return any;
  }

  private static Cost cost(Ask ask, @Nullable Cost[] costs) {
    Cost cost = costs[ask.slot];
    if (cost == null) {
      cost = ask.costAlone();
      costs[ask.slot] = cost;
    }
    return cost;
  }

  /** Gives a deferred ask the keys of the calls that it is joined with, if they are few. */
  void addKeys(Ask deferred, IntFunction<@Nullable Tuples> bindingsOfSlot) {
    for (Link link : links()) {
      Tuples tuples = link.to() == deferred ? bindingsOfSlot.apply(link.from().slot) : null;
      if (tuples != null && tuples.size <= MAX_KEYS) {
        Map<Object, Object> keys = new LinkedHashMap<>();
        for (int i = 0; i < tuples.size; i++) {
          Object value = typing.value(link.fromOperand(), tuples, i);
          if (value != null && !Values.isUnknown(value)) {
            keys.putIfAbsent(Values.key(value), value);
          }
        }
        Need need = deferred.need();
        if (!keys.isEmpty()) {
          Map<String, List<Object>> keyed = new TreeMap<>(need.keys());
          keyed.put(field(deferred, link.toOperand()), List.copyOf(keys.values()));
          deferred.need(new Need(need.fields(), need.comparisons(), keyed));
        }
      }
    }
  }
}
