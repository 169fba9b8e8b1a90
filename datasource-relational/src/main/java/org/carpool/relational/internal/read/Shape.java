package org.carpool.relational.internal.read;

import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import org.carpool.api.Operator;
import org.carpool.api.Type;
import org.carpool.api.source.Arguments;
import org.carpool.api.source.Signature;
import org.carpool.relational.internal.catalog.Agreement;
import org.carpool.relational.internal.catalog.Column;
import org.carpool.relational.internal.catalog.Condition;
import org.carpool.relational.internal.catalog.Edition;
import org.carpool.relational.internal.catalog.Table;
import org.jspecify.annotations.Nullable;

/** The four code calls. Each is a table and up to two conditions, spelled in its own way. */
enum Shape {
  ALL,
  SELECT,
  SELECT2,
  RNGSELECT;

  /** Equalities come first, and of a range its lower bound. */
  private static final Comparator<Condition> ORDER =
      Comparator.comparing((Condition condition) -> condition.operator() != Operator.EQUAL)
          .thenComparingInt(condition -> condition.column().position())
          .thenComparing(condition -> !condition.isLowerBound());

  Signature signature() {
    Signature table = Signature.of(name().toLowerCase(Locale.ROOT)).with("T", Type.TEXT);
    return switch (this) {
      case ALL -> table;
      case SELECT -> withCondition(table, "");
      case SELECT2 -> withCondition(withCondition(table, "1"), "2");
      case RNGSELECT -> table.with("A", Type.TEXT).with("Low", Type.ANY).with("High", Type.ANY);
    };
  }

  private static Signature withCondition(Signature signature, String number) {
    return signature
        .with("A" + number, Type.TEXT)
        .with("Op" + number, Type.TEXT)
        .with("V" + number, Type.ANY);
  }

  /** The conditions that the arguments state, in canonical order. */
  List<Condition> conditions(Table table, Arguments arguments) {
    return switch (this) {
      case ALL -> List.of();
      case SELECT -> List.of(condition(table, arguments, 1));
      case SELECT2 -> {
        Condition one = condition(table, arguments, 1);
        Condition other = condition(table, arguments, 4);
        yield ORDER.compare(one, other) <= 0 ? List.of(one, other) : List.of(other, one);
      }
      case RNGSELECT -> {
        Column column = table.column(arguments.text(1));
        yield List.of(
            Condition.of(column, Operator.AT_LEAST, arguments.get(2)),
            Condition.of(column, Operator.AT_MOST, arguments.get(3)));
      }
    };
  }

  private static Condition condition(Table table, Arguments arguments, int from) {
    return Condition.of(
        table.column(arguments.text(from)),
        Operator.parse(arguments.text(from + 1)),
        arguments.get(from + 2));
  }

  /** The canonical arguments that state the conditions. */
  Arguments arguments(Edition edition, List<Condition> conditions) {
    int stride = this == RNGSELECT ? 1 : 3;
    @Nullable Object[] values =
        new Object[(this == RNGSELECT ? 2 : 1) + stride * conditions.size()];
    values[0] = edition.table().name();
    int firstValue = this == RNGSELECT ? 2 : 3;
    for (int i = 0; i < conditions.size(); i++) {
      Condition condition = conditions.get(i);
      if (this == RNGSELECT) {
        values[1] = condition.column().name();
      } else {
        values[1 + i * stride] = condition.column().name();
        values[2 + i * stride] = condition.operator().toString();
      }
      values[firstValue + i * stride] = condition.value();
    }
    Arguments arguments = Arguments.of(values).under(edition);
    for (int i = 0; i < conditions.size(); i++) {
      if (conditions.get(i).agreement() != Agreement.ORDER) {
        arguments = arguments.unordered(firstValue + i * stride);
      }
    }
    return arguments;
  }
}
