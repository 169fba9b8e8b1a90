package org.carpool.itests.benchmark;

import java.util.List;
import java.util.Map;
import org.carpool.api.Row;
import org.carpool.api.source.Arguments;

/** One prepared statement for each request, with all its tests, joins and the circle's keys. */
final class PoolBaseline implements Contender {
  private final Site site;
  private final Sessions sessions;
  final List<Prepared> requests;

  record Prepared(Select select, Assembly assembly) {}

  PoolBaseline(Site site, Sessions sessions, List<Question> questions) {
    this.site = site;
    this.sessions = sessions;
    this.requests =
        questions.stream()
            .map(one -> new Prepared(Select.of(site, one), new Assembly(site, one, one.columns())))
            .toList();
  }

  List<List<Object>> answer(Session session, Prepared request) {
    Arguments circle = request.assembly.question.circle;
    if (circle == null) {
      return request.assembly.answer(session.rows(request.select), Map.of());
    }
    Map<Object, List<Row>> points = request.assembly.byKey(site.points(circle));
    return request.assembly.answer(session.rows(request.select, points.keySet()), points);
  }

  @Override
  public List<List<List<Object>>> run() {
    return sessions.map(requests, this::answer);
  }
}
