package org.carpool.itests.benchmark;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.carpool.api.Operator;
import org.carpool.api.Schema;
import org.carpool.api.Type;
import org.carpool.api.source.Arguments;
import org.carpool.core.syntax.Conjunct;
import org.carpool.core.syntax.Query;
import org.carpool.core.syntax.RequestParser;
import org.carpool.core.syntax.Term;

/**
 * A request as the baselines see it: tables with their tests and joins, and perhaps a circle on the
 * map, one of whose fields has to equal a column.
 */
final class Question {
  /** A variable's field. That of the circle has no table. */
  record Field(String variable, String table, String name) {}

  record Test(Field field, Operator operator, Object value) {}

  record Join(Field left, Field right) {}

  /** The tables by variable. */
  final Map<String, String> tables = new LinkedHashMap<>();

  /** The calls' own tests come first. */
  final List<Test> tests = new ArrayList<>();

  final List<Join> joins = new ArrayList<>();
  final List<Field> head = new ArrayList<>();
  Arguments circle;

  /** A column on the left, and the circle's field on the right. */
  Join link;

  private final Site site;

  /**
   * Reads a request.
   *
   * @throws UnsupportedOperationException if it has another form
   */
  Question(String text, Site site) {
    this.site = site;
    Query query = RequestParser.parse(text);
    List<Conjunct> body = new ArrayList<>(query.body());
    body.sort(Comparator.comparing(conjunct -> !(conjunct instanceof Conjunct.In)));
    for (Conjunct conjunct : body) {
      if (conjunct instanceof Conjunct.In in) {
        addCall(((Term.Variable) in.element()).root(), in.call());
      } else if (conjunct instanceof Conjunct.Compare compare) {
        add(field(compare.left()), compare.operator(), compare.right());
      } else {
        throw new UnsupportedOperationException(text);
      }
    }
    query.head().forEach(term -> head.add(field(term)));
    if (tables.isEmpty() || (circle == null) != (link == null)) {
      throw new UnsupportedOperationException(text);
    }
  }

  private void addCall(String variable, Term.Invocation call) {
    List<Term> terms = call.arguments();
    if (call.function().equals("range") && circle == null) {
      circle = site.circle(terms.stream().map(Question::constant).toArray());
      return;
    }
    String table = (String) constant(terms.get(0));
    tables.put(variable, table);
    IntFunction<Field> column = at -> new Field(variable, table, (String) constant(terms.get(at)));
    switch (call.function()) {
      case "select", "select2" -> {
        for (int at = 1; at < terms.size(); at += 3) {
          add(
              column.apply(at),
              Operator.parse((String) constant(terms.get(at + 1))),
              terms.get(at + 2));
        }
      }
      case "rngselect" -> {
        add(column.apply(1), Operator.AT_LEAST, terms.get(2));
        add(column.apply(1), Operator.AT_MOST, terms.get(3));
      }
      default -> throw new UnsupportedOperationException(call.toString());
    }
  }

  private void add(Field field, Operator operator, Term other) {
    if (field.table == null || (other instanceof Term.Variable && operator != Operator.EQUAL)) {
      throw new UnsupportedOperationException(field + " " + operator + " " + other);
    } else if (!(other instanceof Term.Variable)) {
      tests.add(new Test(field, operator, type(field).convert(constant(other))));
    } else if (field(other).table == null) {
      link = new Join(field, field(other));
    } else {
      joins.add(new Join(field, field(other)));
    }
  }

  private static Object constant(Term term) {
    if (term instanceof Term.Constant constant) {
      return constant.value();
    }
    throw new UnsupportedOperationException(term.toString());
  }

  private Field field(Term term) {
    if (term instanceof Term.Variable path && path.fields().size() == 1) {
      return new Field(path.root(), tables.get(path.root()), path.fields().get(0));
    }
    throw new UnsupportedOperationException(term.toString());
  }

  Type type(Field field) {
    Schema schema = field.table == null ? site.schema(circle) : site.schema(field.table);
    return schema.type(schema.position(field.name));
  }

  /** The columns of the head, and then the link's if it is none of them. */
  List<Field> columns() {
    return Stream.concat(head.stream(), Stream.ofNullable(link).map(Join::left))
        .filter(field -> field.table != null)
        .distinct()
        .toList();
  }
}
