package org.carpool.relational;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.carpool.api.Operator;
import org.carpool.api.source.Comparison;
import org.carpool.api.source.Hints;
import org.jspecify.annotations.Nullable;

/** What one call reads: its own conditions, and those parts of its hints that can be pushed. */
final class Query {
  /** A column that has to equal one of some values. */
  record Keys(Column column, List<Object> values) {
    /** The values as they can be sent, or null if one of them cannot be pushed. */
    @Nullable List<Object> fitted() {
      List<Object> fitted = new ArrayList<>(values.size());
      for (Object value : values) {
        Condition pushed = Condition.pushed(column, Operator.EQUAL, value);
        if (pushed == null) {
          return null;
        } else if (pushed.fitted() != null) {
          fitted.add(pushed.operand());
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

  Query(Table table, List<Condition> asked, Hints hints, int maxKeys) {
    this.table = table;
    this.hints = hints;
    for (Condition condition : asked) {
      add(condition);
    }
    for (Comparison hint : hints.comparisons()) {
      Column column = table.find(hint.field());
      Condition pushed =
          column == null ? null : Condition.pushed(column, hint.operator(), hint.value());
      if (pushed != null) {
        add(pushed);
      }
    }
    keys = hints.keys().isEmpty() ? List.of() : new ArrayList<>(2);
    for (Map.Entry<String, List<Object>> hint : hints.keys().entrySet()) {
      Column column = table.find(hint.getKey());
      List<Object> values = hint.getValue();
      Condition first =
          column == null ? null : Condition.pushed(column, Operator.EQUAL, values.get(0));
      if (first != null && values.size() == 1) {
        add(first);
      } else if (first != null && values.size() <= maxKeys) {
        keys.add(new Keys(first.column(), values));
      }
    }
  }

  private void add(Condition condition) {
    Condition fitted = condition.fitted();
    if (fitted == null) {
      empty = true;
    } else {
      conditions.add(fitted);
    }
  }

  Table table() {
    return table;
  }

  /** Whether it is known without the database that no row passes. */
  boolean isEmpty() {
    return empty;
  }

  List<Condition> conditions() {
    return conditions;
  }

  List<Keys> keys() {
    return keys;
  }

  int neededCount() {
    int count = 0;
    for (Column column : table.columns()) {
      count += hints.needs(column.name()) ? 1 : 0;
    }
    return count;
  }

  /** The columns that are read; the other fields stay null. */
  List<Column> needed() {
    List<Column> needed = new ArrayList<>(table.columns().size());
    for (Column column : table.columns()) {
      if (hints.needs(column.name())) {
        needed.add(column);
      }
    }
    return needed;
  }
}
