package org.carpool.core.execute;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.carpool.core.commonality.GroundCall;
import org.carpool.core.merge.Need;
import org.carpool.core.merge.Strategy;
import org.jspecify.annotations.Nullable;

/**
 * Lets one ask stand for all identical ones of a wave, where requests have many each. A thousand
 * requests with fifty dependent calls apiece then cost the planner only their distinct calls.
 */
final class CollapseAsks {
  private static final int MIN_ASKS_OF_A_RUN = 4;

  private final List<Ask> leaders = new ArrayList<>();
  private final Map<List<@Nullable Object>, Kind> kinds = new HashMap<>();

  /** Asks whose needs differ at most in the constants of their comparisons. */
  private static final class Kind {
    final Map<GroundCall, Ask> leaders = new HashMap<>();
    final List<Need> needs = new ArrayList<>();
  }

  private CollapseAsks() {}

  /** The asks that go to the dispatcher for some runs' waves. */
  static List<Ask> of(List<Run> runs) {
    if (runs.size() == 1) {
      return runs.get(0).asks();
    }
    CollapseAsks collapse = new CollapseAsks();
    runs.forEach(collapse::add);
    for (Kind kind : collapse.kinds.values()) {
      Need common = Need.covering(kind.needs);
      kind.leaders.values().forEach(leader -> leader.needOfAll(common));
    }
    return collapse.leaders;
  }

  private void add(Run run) {
    List<Ask> asks = run.asks();
    boolean collapses = asks.size() >= MIN_ASKS_OF_A_RUN && run.strategy != Strategy.NONE;
    Kind kind = null;
    for (int i = 0; i < asks.size(); i++) {
      Ask ask = asks.get(i);
      if (!collapses || run.prepared().steps[ask.slot].inputs() == 0) {
        leaders.add(ask);
        continue;
      }
      if (kind == null || asks.get(i - 1).slot != ask.slot) {
        Need need = ask.need();
        kind =
            kinds.computeIfAbsent(
                Arrays.asList(ask.call().callee(), run.strategy, need.shape()),
                unused -> new Kind());
        kind.needs.add(need);
      }
      Ask leader = kind.leaders.putIfAbsent(ask.call(), ask);
      if (leader == null) {
        leaders.add(ask);
      } else {
        leader.lead(ask);
      }
    }
  }
}
