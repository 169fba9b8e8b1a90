package org.carpool.core.execute;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import org.carpool.api.CarpoolException;
import org.carpool.api.Operator;
import org.carpool.api.Row;
import org.carpool.api.Schema;
import org.carpool.api.Type;
import org.carpool.api.Values;
import org.carpool.api.source.Comparison;
import org.carpool.api.source.Filter;
import org.carpool.core.syntax.Fault;
import org.jspecify.annotations.Nullable;

/**
 * The rows of a shared result that one request can use: those that pass its call's filter and its
 * own comparisons with constants. They are found through the result's indexes where it has some.
 */
final class Selection {
  final SharedResult result;
  private final Ask ask;
  private final List<Comparison> comparisons;
  private final @Nullable Predicate<Row> predicate;
  private final List<Range> ranges = new ArrayList<>(2);
  private final RowTest unindexed;
  private @Nullable RowTest whole;
  private @Nullable Range driver;

  /** The rows whose code, a rank or a group, is at least low and below high. */
  @SuppressWarnings("ArrayRecordComponent") // A view of an index; never compared.
  private record Range(int[] codeOf, int low, int high, int[] members, int from, int to) {
    boolean has(int row) {
      return codeOf[row] >= low && codeOf[row] < high;
    }
  }

  /** The rows of an answered ask that pass some comparisons. */
  Selection(Ask ask, List<Comparison> restrictions) {
    Filter filter = ask.portion().filter;
    this.ask = ask;
    this.result = ask.portion().result;
    this.predicate = filter == null ? null : filter.predicate().orElse(null);
    if (filter == null || restrictions.isEmpty()) {
      comparisons = filter == null ? restrictions : filter.comparisons();
    } else {
      comparisons = new ArrayList<>(filter.comparisons());
      comparisons.addAll(restrictions);
    }
    try {
      unindexed =
          new RowTest(
              result.isIndexable() ? index(requireNonNull(result.schema)) : comparisons, predicate);
    } catch (CarpoolException e) {
      throw brokenFilter(e);
    }
  }

  /** Turns comparisons into ranges, and returns those that no index takes. */
  private List<Comparison> index(Schema schema) {
    List<Comparison> rest = new ArrayList<>(0);
    for (Comparison comparison : comparisons) {
      Range range = range(comparison, schema);
      if (range == null) {
        rest.add(comparison);
        continue;
      }
      // Two bounds on one column narrow each other.
      Range last = ranges.isEmpty() ? null : ranges.get(ranges.size() - 1);
      if (last != null && last.codeOf == range.codeOf) {
        ranges.remove(ranges.size() - 1);
        int from = Math.max(last.from, range.from);
        int to = Math.max(from, Math.min(last.to, range.to));
        range =
            new Range(
                range.codeOf,
                Math.max(last.low, range.low),
                Math.min(last.high, range.high),
                range.members,
                from,
                to);
      }
      ranges.add(range);
      if (driver == null || range.to - range.from <= driver.to - driver.from) {
        driver = range;
      }
    }
    return rest;
  }

  private @Nullable Range range(Comparison comparison, Schema schema) {
    Operator operator = comparison.operator();
    Object value = comparison.value();
    if (operator == Operator.NOT_EQUAL || value == null || Values.isUnknown(value)) {
      return null;
    }
    int position = schema.position(comparison.field());
    if (operator == Operator.EQUAL && schema.type(position).family() == Type.of(value).family()) {
      HashIndex index = result.hashed(position);
      if (index == null) {
        return null;
      }
      int group = index.find(Values.key(value));
      int low = Math.max(group, 0);
      return new Range(
          index.groupOf(),
          low,
          group + 1,
          index.members(),
          index.start(low),
          index.start(group + 1));
    }
    SortedIndex index = result.sorted(position);
    if (index == null || !index.comparesWith(value) || !operator.appliesTo(Type.of(value))) {
      return null;
    }
    int low = operator.accepts(-1) ? 0 : index.firstRank(value, !operator.accepts(0));
    int high = operator.accepts(1) ? index.ranks() : index.firstRank(value, operator.accepts(0));
    return new Range(
        index.rankOf(), low, high, index.members(), index.start(low), index.start(high));
  }

  /** How many rows have to be looked at; at least as many as pass. */
  int candidates() {
    return driver == null ? result.size : driver.to - driver.from;
  }

  /** Whether the row at a place in the result is selected. */
  boolean accepts(int row) {
    for (int i = 0; i < ranges.size(); i++) {
      if (!ranges.get(i).has(row)) {
        return false;
      }
    }
    return unindexed.passesAll() || passes(unindexed, result.rows[row]);
  }

  /** Whether a row of the result is selected, for one whose place is not known. */
  boolean acceptsRow(@Nullable Object row) {
    whole = whole == null ? new RowTest(comparisons, predicate) : whole;
    return passes(whole, row);
  }

  private boolean passes(RowTest test, @Nullable Object row) {
    try {
      return test.passes(row);
    } catch (RuntimeException | LinkageError e) {
      throw brokenFilter(e);
    }
  }

  private Fault brokenFilter(Throwable cause) {
    return ask.fault(ask.call().callee().breach("its filter failed: " + cause.getMessage()));
  }

  /** The selected rows. The array may be longer than the tuples, and is not to be changed. */
  Tuples tuples(int slot, int slots) {
    if (comparisons.isEmpty() && predicate == null) {
      return Tuples.of(slot, slots, result.rows, result.size);
    }
    int count = candidates();
    int[] members = driver == null ? null : driver.members;
    int from = driver == null ? 0 : driver.from;
    boolean allPass = ranges.size() == 1 && unindexed.passesAll();
    @Nullable Object[] selected = new Object[allPass ? count : Math.min(count, 64)];
    int size = 0;
    for (int i = 0; i < count; i++) {
      int row = members == null ? i : members[from + i];
      if (allPass || accepts(row)) {
        if (size == selected.length) {
          selected = Arrays.copyOf(selected, Math.min(count, 4 * size));
        }
        selected[size++] = result.rows[row];
      }
    }
    return Tuples.of(slot, slots, selected, size);
  }
}
