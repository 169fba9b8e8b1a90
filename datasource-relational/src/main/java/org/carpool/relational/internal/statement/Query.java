package org.carpool.relational.internal.statement;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.carpool.api.Operator;
import org.carpool.api.source.Comparison;
import org.carpool.api.source.Hints;
import org.carpool.relational.internal.catalog.Column;
import org.carpool.relational.internal.catalog.Condition;
import org.carpool.relational.internal.catalog.Table;
import org.jspecify.annotations.Nullable;

/** What one call reads: its own conditions, and those parts of its hints that can be pushed. */
public final class Query {
  /** A column that has to equal one of some values. */
  record Keys(Column column, List<Object> values) {
    /** The values as they can be sent, or null if one of them cannot be pushed. */
    @Nullable List<Object> fitted() {
      List<Object> fitted = new ArrayList<>(values.size());
      for (Object value : values) {
        if (column.domain().mayHold(value)) {
          Condition pushed = Condition.pushed(column, Operator.EQUAL, value);
          if (pushed == null) {
            return null;
          } else if (pushed.fitted() != null) {
            fitted.add(pushed.operand());
          }
        }
      }
      return fitted;
    }
  }

  private final Table table;
  private final Hints hints;
  private final List<Condition> conditions = new ArrayList<>(4);
  private final List<Keys> keys;
  private boolean empty;

  public Query(Table table, List<Condition> asked, Hints hints, int maxKeys) {
    this.table = table;
    this.hints = hints;
    for (Condition condition : asked) {
      add(condition);
    }
    for (Comparison hint : hints.comparisons()) {
      Column column = table.find(hint.field());
      Object value = hint.value();
      if (column != null && value != null) {
        push(column, hint.operator(), value);
      }
    }
    keys = hints.keys().isEmpty() ? List.of() : new ArrayList<>(2);
    for (Map.Entry<String, List<Object>> hint : hints.keys().entrySet()) {
      Column column = table.find(hint.getKey());
      List<Object> values = hint.getValue();
      if (column != null && values.size() == 1) {
        push(column, Operator.EQUAL, values.get(0));
      } else if (column != null && values.size() <= maxKeys && mayPush(column, values.get(0))) {
        keys.add(new Keys(column, values));
      }
    }
  }

  private void push(Column column, Operator operator, Object value) {
    Condition pushed = Condition.pushed(column, operator, value);
    if (pushed != null) {
      add(pushed);
    } else if (operator == Operator.EQUAL && !column.domain().mayHold(value)) {
      empty = true;
    }
  }

  private static boolean mayPush(Column column, Object key) {
    return !column.domain().mayHold(key) || Condition.pushed(column, Operator.EQUAL, key) != null;
  }

  private void add(Condition condition) {
    Condition fitted = condition.fitted();
    if (fitted == null) {
      empty = true;
    } else {
      conditions.add(fitted);
    }
  }

  public Table table() {
    return table;
  }

  /** Whether it is known without the database that no row passes. */
  public boolean isEmpty() {
    return empty;
  }

  public List<Condition> conditions() {
    return conditions;
  }

  public List<Keys> keys() {
    return keys;
  }

  public int neededCount() {
    int count = 0;
    for (Column column : table.columns()) {
      count += hints.needs(column.name()) ? 1 : 0;
    }
    return count;
  }

  /** The columns that are read; the other fields stay null. */
  public List<Column> needed() {
    List<Column> needed = new ArrayList<>(table.columns().size());
    for (Column column : table.columns()) {
      if (hints.needs(column.name())) {
        needed.add(column);
      }
    }
    return needed;
  }
}
