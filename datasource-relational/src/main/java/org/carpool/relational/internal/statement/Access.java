package org.carpool.relational.internal.statement;

import java.util.ArrayList;
import java.util.List;
import org.carpool.api.Operator;
import org.carpool.api.Type;
import org.carpool.relational.internal.catalog.Column;
import org.carpool.relational.internal.catalog.Condition;
import org.carpool.relational.internal.catalog.Distribution;
import org.carpool.relational.internal.catalog.Statistics;
import org.carpool.relational.internal.catalog.Table;
import org.jspecify.annotations.Nullable;

/**
 * How a query is expected to find its rows.
 *
 * @param rows how many pass
 * @param index the column whose index is walked, or null for a scan of the table
 * @param crossed a second one, if only the rows that both indexes name are looked at
 * @param visited how many rows that way looks at
 * @param micros what finding them takes
 */
public record Access(
    double rows, @Nullable Column index, @Nullable Column crossed, double visited, double micros) {
  /** The share that a bound on text is taken to keep, since statistics hold no order for text. */
  private static final double TEXT_BOUND = 1.0 / 3;

  private static final int MAX_WEIGHED_KEYS = 32;

  /** The entries that an index has for a query, and how often it is entered for them. */
  private record Walk(Column column, double found, int probes) {}

  /** The cheapest way, with columns taken to be independent; null without statistics. */
  public static @Nullable Access choose(Query query, Prices prices) {
    Statistics statistics = query.table().statistics();
    if (statistics == null) {
      return null;
    }
    double size = statistics.rows();
    double rows = size;
    List<Walk> walks = new ArrayList<>(2);
    List<Condition> conditions = query.conditions();
    for (int i = 0; i < conditions.size(); i++) {
      Column column = conditions.get(i).column();
      if (isFirstOnItsColumn(conditions, i)) {
        double share = share(statistics.of(column), column, conditions);
        rows *= share;
        walks.add(new Walk(column, size * share, 1));
      }
    }
    for (Query.Keys keys : query.keys()) {
      double share = share(statistics.of(keys.column()), keys.values());
      rows *= share;
      walks.add(new Walk(keys.column(), size * share, keys.values().size()));
    }
    walks.removeIf(walk -> !statistics.isIndexed(walk.column()));
    return cheapest(rows, size, walks, prices);
  }

  private static Access cheapest(double rows, double size, List<Walk> walks, Prices prices) {
    Access best = new Access(rows, null, null, size, size * prices.scanned());
    for (int i = 0; i < walks.size(); i++) {
      Walk one = walks.get(i);
      double alone = one.probes() * prices.probe() + one.found() * prices.indexed();
      best = alone < best.micros ? new Access(rows, one.column(), null, one.found(), alone) : best;
      for (Walk other : walks.subList(0, i)) {
        double both = one.found() * other.found() / size;
        double crossing =
            (one.probes() + other.probes()) * prices.probe()
                + (one.found() + other.found()) * prices.crossed()
                + both * prices.indexed();
        if (crossing < best.micros && !one.column().equals(other.column())) {
          best = new Access(rows, other.column(), one.column(), both, crossing);
        }
      }
    }
    return best;
  }

  /** Whether a column's index helps to find the rows. */
  public boolean walks(Column column) {
    return column.equals(index) || column.equals(crossed);
  }

  /**
   * Whether the index of the first condition's column finds at most so many rows, and is worth
   * using.
   */
  public static boolean isNarrow(
      Table table, List<Condition> conditions, int maxRows, Prices prices) {
    Statistics statistics = table.statistics();
    Column column = conditions.get(0).column();
    if (statistics == null || !statistics.isIndexed(column)) {
      return false;
    }
    double found = statistics.rows() * share(statistics.of(column), column, conditions);
    return found <= maxRows
        && prices.probe() + found * prices.indexed() < statistics.rows() * prices.scanned();
  }

  /** Whether an equality is expected to find as many rows as one with most other values. */
  public static boolean isEven(Table table, Condition equality) {
    Statistics statistics = table.statistics();
    if (statistics == null) {
      return true;
    }
    Distribution values = statistics.of(equality.column());
    return !values.isCommon(Distribution.point(equality.operand()));
  }

  public static boolean isIndexed(Table table, Column column) {
    Statistics statistics = table.statistics();
    return statistics != null && statistics.isIndexed(column);
  }

  private static boolean isFirstOnItsColumn(List<Condition> conditions, int at) {
    for (int i = 0; i < at; i++) {
      if (conditions.get(i).column().position() == conditions.get(at).column().position()) {
        return false;
      }
    }
    return true;
  }

  /** The share of rows that pass all the conditions on one column. */
  private static double share(Distribution values, Column column, List<Condition> conditions) {
    boolean text = column.domain().type() == Type.TEXT;
    double from = 0;
    double to = values.present();
    double most = 1;
    for (Condition condition : conditions) {
      if (condition.column().position() != column.position()) {
        continue;
      }
      double point = Distribution.point(condition.operand());
      double equal = values.equalTo(point);
      Operator operator = condition.operator();
      if (operator == Operator.EQUAL || operator == Operator.NOT_EQUAL) {
        most = Math.min(most, operator == Operator.EQUAL ? equal : values.present() - equal);
      } else if (text) {
        most *= TEXT_BOUND;
      } else if (condition.isLowerBound()) {
        from = Math.max(from, values.below(point) + (operator.accepts(0) ? 0 : equal));
      } else {
        to = Math.min(to, values.below(point) + (operator.accepts(0) ? equal : 0));
      }
    }
    return Math.max(0, Math.min(most, to - from));
  }

  /** The share of rows that have one of some keys. Common values are weighed among a few keys. */
  private static double share(Distribution values, List<Object> keys) {
    int weighed = Math.min(keys.size(), MAX_WEIGHED_KEYS);
    double share = (keys.size() - weighed) * values.typical();
    for (int i = 0; i < weighed; i++) {
      share += values.equalTo(Distribution.point(keys.get(i)));
    }
    return Math.min(1, share);
  }
}
