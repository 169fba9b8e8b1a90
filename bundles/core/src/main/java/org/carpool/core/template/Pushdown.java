package org.carpool.core.template;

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
import org.carpool.core.commonality.GroundCall;
import org.carpool.core.commonality.Implication;
import org.carpool.core.merge.Need;
import org.jspecify.annotations.Nullable;

/**
 * Works out, from a template's equalities between calls, more that its sources could leave unread:
 * constants that carry over from one call to another, and the join keys of a much smaller call. Its
 * methods take the ground calls and the needs of one request, by slot.
 */
public final class Pushdown {
  public static final int MAX_KEYS = 1000;

  /** A call waits for another's keys only if it has this many times the rows and the cost. */
  private static final double MIN_RATIO = 4;

  private final List<Link> links = new ArrayList<>(0);

  /** Whether nothing but a failing source can tell in which order the calls ran. */
  private final boolean mayDefer;

  /** A plain equality between two ground reads with schemas, in one direction. */
  private record Link(
      int from, int operand, String fromField, int to, String toField, Type family) {}

  /**
   * Finds the equalities that it can use.
   *
   * @param schemas for each slot, the schema of its call if that is a ground read of the first wave
   */
  public Pushdown(Template template, Typing typing, @Nullable Schema[] schemas) {
    for (int index : template.equiJoins) {
      Program.Test test = template.test(index);
      if (typing.isPlain(test)) {
        link(template, schemas, test.left(), test.right());
        link(template, schemas, test.right(), test.left());
      }
    }
    boolean allPlain = !links.isEmpty() && typing.isDeclared(template.program().allSlots());
    for (int test = 0; allPlain && test < template.tests(); test++) {
      allPlain = typing.isRestriction(test) || typing.isPlain(template.test(test));
    }
    mayDefer = allPlain;
  }

  private void link(Template template, @Nullable Schema[] schemas, int from, int to) {
    Schema source = schemas[template.slotOf(from)];
    Schema target = schemas[template.slotOf(to)];
    if (source != null && target != null) {
      int position = template.path(to).position(target);
      links.add(
          new Link(
              template.slotOf(from),
              from,
              source.names().get(template.path(from).position(source)),
              template.slotOf(to),
              target.names().get(position),
              target.type(position).family()));
    }
  }

  public boolean isIdle() {
    return links.isEmpty();
  }

  /**
   * With {@code A.x = B.y}, what is known of {@code A.x} holds of {@code B.y}: narrows the needs.
   */
  public void carryOver(IntFunction<GroundCall> calls, Need[] needs) {
    boolean changed = true;
    for (int round = 0; changed && round < links.size() / 2; round++) {
      changed = false;
      for (Link link : links) {
        Filter filter = calls.apply(link.from()).filter();
        changed |= filter != null && carryOver(filter.comparisons(), link, calls, needs);
        changed |= carryOver(needs[link.from()].comparisons(), link, calls, needs);
      }
    }
  }

  private static boolean carryOver(
      List<Comparison> known, Link link, IntFunction<GroundCall> calls, Need[] needs) {
    boolean changed = false;
    for (int i = 0; i < known.size(); i++) {
      Comparison comparison = known.get(i);
      if (!comparison.field().equals(link.fromField())
          || Values.isUnknown(comparison.value())
          || link.family() != Type.of(comparison.value()).family()) {
        continue;
      }
      Need need = needs[link.to()];
      List<Comparison> carried =
          List.of(new Comparison(link.toField(), comparison.operator(), comparison.value()));
      Filter own = calls.apply(link.to()).filter();
      if (!Implication.holds(need.comparisons(), carried)
          && (own == null || !Implication.holds(own.comparisons(), carried))) {
        List<Comparison> more = new ArrayList<>(need.comparisons());
        more.addAll(carried);
        needs[link.to()] = new Need(need.fields(), more, need.keys());
        changed = true;
      }
    }
    return changed;
  }

  /**
   * The slots whose calls would rather wait a wave for the keys of a much smaller one.
   *
   * @param costOfSlot gives what a call costs under its own comparisons
   */
  public long deferrable(IntFunction<GroundCall> calls, IntFunction<Cost> costOfSlot) {
    long slots = 0;
    for (int i = 0; mayDefer && i < links.size(); i++) {
      Link link = links.get(i);
      // The planner needs the plain cost anyway, and it rules most calls out.
      Cost most = calls.apply(link.to()).cost();
      if (most.rows() <= MIN_RATIO || most.workMillis() <= most.roundTripMillis()) {
        continue;
      }
      Cost small = costOfSlot.apply(link.from());
      Cost large = costOfSlot.apply(link.to());
      // The strict ratio leaves the smallest call to go first.
      if (small.rows() <= MAX_KEYS
          && large.rows() > MIN_RATIO * Math.max(1, small.rows())
          && large.workMillis()
              > MIN_RATIO * small.workMillis()
                  + small.roundTripMillis()
                  + large.roundTripMillis()) {
        slots |= 1L << link.to();
      }
    }
    return slots;
  }

  /**
   * The need of a deferred call, with the keys of the calls that it is joined with.
   *
   * @param valuesOf gives an operand's values; none if it is not bound, or has too many
   */
  public Need withKeys(int slot, Need need, IntFunction<List<@Nullable Object>> valuesOf) {
    Map<String, List<Object>> keyed = new TreeMap<>();
    for (Link link : links) {
      if (link.to() == slot) {
        Map<Object, Object> keys = new LinkedHashMap<>();
        for (Object value : valuesOf.apply(link.operand())) {
          if (value != null && !Values.isUnknown(value)) {
            keys.putIfAbsent(Values.key(value), value);
          }
        }
        if (!keys.isEmpty()) {
          keyed.put(link.toField(), List.copyOf(keys.values()));
        }
      }
    }
    return new Need(need.fields(), need.comparisons(), keyed);
  }
}
