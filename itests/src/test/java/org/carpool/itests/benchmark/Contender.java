package org.carpool.itests.benchmark;

import java.util.List;
import org.carpool.api.agent.Answer;
import org.carpool.api.agent.Request;

/** One way to answer a workload. All that can be prepared for each request alone already is. */
interface Contender {
  /** The answers' rows, in the order of the requests. A baseline may leave repeated rows in. */
  List<List<List<Object>>> run();

  static Contender carpool(Site site, List<String> texts) {
    List<Request> requests = texts.stream().map(Request::of).toList();
    return () -> site.engine.submitAll(requests).stream().map(reply -> rows(reply.join())).toList();
  }

  static List<List<Object>> rows(Answer answer) {
    if (answer instanceof Answer.Rows rows) {
      return rows.rows();
    }
    throw new IllegalStateException(answer.toString());
  }
}
