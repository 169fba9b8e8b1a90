package org.carpool.itests.benchmark;

import java.util.List;
import java.util.StringJoiner;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.carpool.api.Type;
import org.carpool.itests.benchmark.Question.Field;

/**
 * A baseline's statement with its values. Equal ones give equal rows.
 *
 * @param text ends, if the statement takes keys, with the column that has to equal one of them
 */
record Select(String text, List<Object> values, List<Type> types) {
  /** The question's tables and joins, with the given columns and tests. */
  static Select of(
      Site site, Question question, List<Field> columns, List<Question.Test> tests, Field keyed) {
    Function<Field, String> name =
        field -> field.variable() + "." + site.column(field.table(), field.name());
    StringJoiner from = new StringJoiner(", ");
    question.tables.forEach((variable, table) -> from.add(site.table(table) + " " + variable));
    StringJoiner where = new StringJoiner(" AND ");
    tests.forEach(test -> where.add(name.apply(test.field()) + " " + test.operator() + " ?"));
    question.joins.forEach(
        join -> where.add(name.apply(join.left()) + " = " + name.apply(join.right())));
    if (keyed != null) {
      where.add(name.apply(keyed));
    }
    String hint =
        Stream.concat(tests.stream().map(Question.Test::field), Stream.ofNullable(keyed))
            .map(field -> site.indexHint(field.table(), field.name()))
            .filter(text -> !text.isEmpty() && question.tables.size() == 1)
            .findFirst()
            .orElse("");
    String list = columns.stream().map(name).collect(Collectors.joining(", "));
    return new Select(
        ("SELECT " + list + " FROM " + from + hint + " WHERE " + where).intern(),
        tests.stream().map(Question.Test::value).toList(),
        columns.stream().map(question::type).toList());
  }

  /** The whole question in one statement, with the circle's points as its keys. */
  static Select of(Site site, Question question) {
    Field keyed = question.link == null ? null : question.link.left();
    return of(site, question, question.columns(), question.tests, keyed);
  }

  Select withValues(List<Object> others) {
    return new Select(text, others, types);
  }
}
