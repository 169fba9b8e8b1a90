package org.carpool.itests.benchmark;

import static java.util.concurrent.CompletableFuture.completedFuture;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.carpool.api.Row;
import org.carpool.api.source.Arguments;
import org.dataloader.DataLoader;
import org.dataloader.DataLoaderFactory;

/**
 * The pool behind java-dataloader, with new loaders for each run. Lookups go by key, in one batch
 * for each connection. Of other requests, identical circles and statements run once, and the
 * statements go either one by one with their circles' keys, or in batches of arrays.
 */
final class DataLoaderBaseline implements Contender {
  private final Site site;
  private final Sessions sessions;
  private final KeyedRows keyed;
  private final boolean inArrays;
  private final List<PoolBaseline.Prepared> requests;

  /** A statement with its keys, which are null if it takes none. */
  private record Load(Select select, Set<Object> keys) {
    List<Object[]> run(Session session) {
      return keys == null ? session.rows(select) : session.rows(select, keys);
    }
  }

  DataLoaderBaseline(
      Site site, Sessions sessions, String workload, List<Question> questions, boolean inArrays) {
    this.inArrays = inArrays;
    this.site = site;
    this.sessions = sessions;
    this.keyed = KeyedRows.suits(workload) ? new KeyedRows(site, questions) : null;
    this.requests =
        inArrays
            ? questions.stream()
                .map(
                    one ->
                        new PoolBaseline.Prepared(
                            Select.of(site, one, one.columns(), one.tests, null),
                            new Assembly(site, one, one.columns())))
                .toList()
            : new PoolBaseline(site, sessions, questions).requests;
  }

  @Override
  public List<List<List<Object>>> run() {
    DataLoader<Arguments, List<Row>> circles =
        DataLoaderFactory.newDataLoader(
            (List<Arguments> all) -> completedFuture(all.stream().map(site::points).toList()));
    DataLoader<Object, List<Object[]>> keys =
        DataLoaderFactory.newMappedDataLoader(
            (Set<Object> all) -> completedFuture(keyed.fetch(sessions, all, Site.CONNECTIONS)));
    DataLoader<Load, List<Object[]>> statements =
        DataLoaderFactory.newDataLoader((List<Load> all) -> completedFuture(fetch(all)));
    List<CompletableFuture<List<List<Object>>>> answers =
        keyed != null
            ? keyed.lookups.stream().map(lookup -> lookUp(lookup, circles, keys)).toList()
            : requests.stream().map(request -> ask(request, circles, statements)).toList();
    circles.dispatch();
    keys.dispatch();
    statements.dispatch();
    return answers.stream().map(CompletableFuture::join).toList();
  }

  private List<List<Object[]>> fetch(List<Load> loads) {
    if (!inArrays) {
      return sessions.map(loads, (session, load) -> load.run(session));
    }
    List<Select> selects = loads.stream().map(Load::select).toList();
    return selects.stream()
        .map(ArrayBatches.fetch(sessions, selects, Site.CONNECTIONS)::get)
        .toList();
  }

  private static CompletableFuture<List<List<Object>>> lookUp(
      KeyedRows.Lookup lookup,
      DataLoader<Arguments, List<Row>> circles,
      DataLoader<Object, List<Object[]>> keys) {
    if (lookup.key() != null) {
      return keys.load(lookup.key())
          .thenApply(rows -> answer(lookup, Collections.singletonList(rows), null));
    }
    return circles
        .load(lookup.assembly().question.circle)
        .thenCompose(
            points ->
                keys.loadMany(points.stream().map(lookup.assembly()::key).toList())
                    .thenApply(rows -> answer(lookup, rows, points)));
  }

  private static List<List<Object>> answer(
      KeyedRows.Lookup lookup, List<List<Object[]>> rowsByKey, List<Row> points) {
    List<List<Object>> answer = new ArrayList<>();
    for (int i = 0; i < rowsByKey.size(); i++) {
      if (rowsByKey.get(i) != null) {
        lookup.addRows(rowsByKey.get(i), points == null ? null : points.get(i), answer);
      }
    }
    return answer;
  }

  private CompletableFuture<List<List<Object>>> ask(
      PoolBaseline.Prepared request,
      DataLoader<Arguments, List<Row>> circles,
      DataLoader<Load, List<Object[]>> statements) {
    Assembly assembly = request.assembly();
    if (assembly.question.circle == null) {
      return statements
          .load(new Load(request.select(), null))
          .thenApply(rows -> assembly.answer(rows, Map.of()));
    }
    return circles
        .load(assembly.question.circle)
        .thenApply(assembly::byKey)
        .thenCompose(
            points ->
                statements
                    .load(new Load(request.select(), inArrays ? null : points.keySet()))
                    .thenApply(rows -> assembly.answer(rows, points)));
  }
}
