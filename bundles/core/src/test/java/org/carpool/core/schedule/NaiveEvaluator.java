package org.carpool.core.schedule;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.carpool.api.Bag;
import org.carpool.api.CarpoolException;
import org.carpool.api.Operator;
import org.carpool.api.Row;
import org.carpool.api.Values;
import org.carpool.api.agent.Answer;
import org.carpool.api.source.Arguments;
import org.carpool.api.source.Call;
import org.carpool.api.source.Hints;
import org.carpool.api.source.Read;
import org.carpool.core.catalog.Catalog;
import org.carpool.core.commonality.Callee;
import org.carpool.core.commonality.GroundCall;
import org.carpool.core.syntax.Conjunct;
import org.carpool.core.syntax.Query;
import org.carpool.core.syntax.RequestParser;
import org.carpool.core.syntax.Term;

/** The meaning of a request, by backtracking over its conjuncts, one binding at a time. */
final class NaiveEvaluator {
  private final Catalog catalog;
  private final Query query;
  private final Set<List<Object>> rows =
      new TreeSet<>((x, y) -> Arrays.compare(x.toArray(), y.toArray(), Values::compare));

  private final List<List<Object>> repeated = new ArrayList<>();

  private NaiveEvaluator(Catalog catalog, Query query) {
    this.catalog = catalog;
    this.query = query;
  }

  static Answer answer(Catalog catalog, String request) {
    return answer(catalog, request, false);
  }

  static Answer answer(Catalog catalog, String request, boolean repeatsRows) {
    NaiveEvaluator evaluator = new NaiveEvaluator(catalog, RequestParser.parse(request));
    evaluator.solve(evaluator.query.body(), new HashMap<>());
    return new Answer.Rows(
        "",
        evaluator.query.columns(),
        List.copyOf(repeatsRows ? evaluator.repeated : evaluator.rows));
  }

  private void solve(List<Conjunct> open, Map<String, Object> bound) {
    if (open.isEmpty()) {
      List<Object> row = query.head().stream().map(term -> value(term, bound)).toList();
      rows.add(row);
      repeated.add(row);
      return;
    }
    Conjunct next =
        open.stream()
            .filter(conjunct -> conjunct.terms().stream().allMatch(term -> isBound(term, bound)))
            .findFirst()
            .or(
                () ->
                    open.stream()
                        .filter(
                            conjunct ->
                                conjunct instanceof Conjunct.In in
                                    && isBound(in.call(), bound)
                                    && isRoot(in.element()))
                        .findFirst())
            .or(
                () ->
                    open.stream()
                        .filter(
                            conjunct ->
                                conjunct instanceof Conjunct.Compare c
                                    && isRoot(c.left())
                                    && isBound(c.right(), bound)
                                    && c.operator() == Operator.EQUAL)
                        .findFirst())
            .orElseThrow();
    List<Conjunct> rest = new ArrayList<>(open);
    rest.remove(next);
    if (next instanceof Conjunct.In in) {
      call(in.call(), bound).forEach(row -> unify(in.element(), row, rest, bound));
    } else if (next instanceof Conjunct.Compare compare && compare.operator() == Operator.EQUAL) {
      unify(compare.left(), value(compare.right(), bound), rest, bound);
    } else if (next instanceof Conjunct.Compare compare) {
      if (compare.operator().test(value(compare.left(), bound), value(compare.right(), bound))) {
        solve(rest, bound);
      }
    } else if (next instanceof Conjunct.NullTest test
        && (value(test.term(), bound) == null) == test.wantsNull()) {
      solve(rest, bound);
    }
  }

  private void unify(Term term, Object value, List<Conjunct> rest, Map<String, Object> bound) {
    if (!isBound(term, bound)) {
      Map<String, Object> more = new HashMap<>(bound);
      more.put(((Term.Variable) term).root(), value);
      solve(rest, more);
    } else if (Operator.EQUAL.test(value(term, bound), value)) {
      solve(rest, bound);
    }
  }

  private static boolean isRoot(Term term) {
    return term instanceof Term.Variable variable && variable.isRoot();
  }

  private static boolean isBound(Term term, Map<String, Object> bound) {
    return term.variables().allMatch(variable -> bound.containsKey(variable.root()));
  }

  private Object value(Term term, Map<String, Object> bound) {
    if (term instanceof Term.Variable variable) {
      Object value = bound.get(variable.root());
      for (String field : variable.fields()) {
        value = value == null ? null : ((Row) value).get(field);
      }
      return value;
    }
    return term instanceof Term.Invocation call
        ? Bag.of(call(call, bound))
        : ((Term.Constant) term).value();
  }

  private List<Object> call(Term.Invocation invocation, Map<String, Object> bound) {
    Callee callee = catalog.callee(invocation);
    GroundCall ground =
        callee.bind(invocation.arguments().stream().map(term -> value(term, bound)).toArray());
    List<Object> emitted = new ArrayList<>();
    try {
      if (ground != null) {
        ((Read) callee.code()).read(new Collecting(ground.arguments(), Hints.none(), emitted));
      }
    } catch (Exception e) {
      throw new AssertionError(e);
    }
    return emitted;
  }

  private record Collecting(Arguments arguments, Hints hints, List<Object> emitted)
      implements Call {
    @Override
    public void emit(Object row) {
      emitted.add(Values.of(row));
    }

    @Override
    public void fail(CarpoolException cause) {
      throw cause;
    }

    @Override
    public void onCancel(Runnable action) {}
  }
}
