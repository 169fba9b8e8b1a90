package org.carpool.core.merge;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.carpool.core.commonality.Commonality;
import org.carpool.core.commonality.GroundCall;
import org.carpool.core.commonality.Rule;
import org.carpool.core.commonality.Rules;
import org.jspecify.annotations.Nullable;

/**
 * The global graph of a set of demands, as a forest of calls, and the paper's transformations on
 * it.
 *
 * <p>Nothing is ever deleted, unlike in the paper: a root is hung under a call of another tree, so
 * no request loses a node that it needs, and no cycle arises. A commonality between calls that
 * already ride is tried again between their roots; that is how T3 turns a chain of ranges into one
 * call.
 */
final class MergedGraph {
  private final Rules rules;
  private final double maxRows;
  private final CostModel model;
  private final List<Node> asked = new ArrayList<>();
  private final Map<GroundCall, Node> nodes;
  private List<Commonality> refused = new ArrayList<>();

  /** A transformation that is possible now. */
  private record Move(double gain, Runnable apply) {}

  /** Starts with T1 on identical calls, which always gains. */
  MergedGraph(List<? extends Demand> demands, Rules rules, double maxRows) {
    this.rules = rules;
    this.maxRows = maxRows;
    this.nodes = new HashMap<>(demands.size() * 4 / 3 + 1);
    for (int i = 0; i < demands.size(); i++) {
      Node node = nodes.computeIfAbsent(demands.get(i).call(), Node::new);
      if (node.demands.size() == 0) {
        asked.add(node);
      }
      node.demands.add(i);
    }
    this.model = new CostModel(asked.size());
  }

  /** The distinct calls that were asked for, in order of appearance. */
  List<Node> asked() {
    return asked;
  }

  CostModel model() {
    return model;
  }

  /** What merging a commonality would save now; not above zero if it cannot be merged. */
  double gain(Commonality found) {
    Move move = move(found);
    return move == null ? 0 : move.gain();
  }

  /** Applies T1, T2 or T3 to a commonality if that gains, and says whether it did. */
  boolean merge(Commonality found) {
    Move move = move(found);
    if (move == null || move.gain() <= 0) {
      if (asked.get(found.left()).root() != asked.get(found.right()).root()) {
        refused.add(found);
      }
      return false;
    }
    move.apply().run();
    return true;
  }

  /** The commonalities that {@link #merge} has left apart since this was last asked. */
  List<Commonality> takeRefused() {
    List<Commonality> taken = refused;
    refused = new ArrayList<>();
    return taken;
  }

  /** Why two related calls are in different trees; null if they are in one. */
  @Nullable String refusal(Commonality found) {
    Node left = asked.get(found.left()).root();
    Node right = asked.get(found.right()).root();
    if (left == right) {
      return null;
    }
    Move move = move(found);
    if (move != null) {
      return String.format(Locale.ROOT, "merging would gain nothing (%.3f ms)", move.gain());
    } else if (left.call.filter() == null || right.call.filter() == null) {
      return "the source gives no filter that picks the call's rows from another's";
    }
    return "no call within the limit on rows covers both " + left.call + " and " + right.call;
  }

  private @Nullable Move move(Commonality found) {
    Node left = asked.get(found.left());
    Node right = asked.get(found.right());
    Rule rule = found.rule();
    if (left.root() == right.root()) {
      return null;
    } else if (left.isRoot() && right.isRoot()) {
      return transform(left, right, rule);
    } else if (left.isRoot() && rule.kind() != Rule.Kind.OVERLAPPING) {
      return ride(left, right, rule, rule.kind() == Rule.Kind.EQUIVALENT);
    }
    return better(relate(left.root(), right.root()), relate(right.root(), left.root()));
  }

  private @Nullable Move relate(Node left, Node right) {
    for (Rule rule : rules.between(left.call, right.call)) {
      Move move = rule.holds(left.call, right.call) ? transform(left, right, rule) : null;
      if (move != null) {
        return move;
      }
    }
    return null;
  }

  private @Nullable Move transform(Node left, Node right, Rule rule) {
    return switch (rule.kind()) {
      case EQUIVALENT -> equivalence(left, right, rule);
      case IMPLIED, WIDENED -> ride(left, right, rule, false);
      case OVERLAPPING -> overlap(left, right, rule);
    };
  }

  /** T1: the cheaper of two equivalent calls serves both. */
  private @Nullable Move equivalence(Node left, Node right, Rule rule) {
    return better(ride(right, left, rule, true), ride(left, right, rule, true));
  }

  /** T2: a call is answered from one that contains it. */
  private @Nullable Move ride(Node rider, Node host, Rule rule, boolean equal) {
    if (!equal && rider.call.filter() == null) {
      return null;
    }
    double eval =
        rider.members()
            * model.eval(host.root().call.cost().rows(), equal ? null : rider.call.filter());
    double gain = CostModel.impliedGain(total(rider), eval);
    return new Move(gain, () -> rider.attach(host, rule, equal, gain));
  }

  /** T3: two overlapping calls are answered from a new one that covers them. */
  private @Nullable Move overlap(Node left, Node right, Rule rule) {
    GroundCall cover = rule.cover(left.call, right.call);
    if (cover == null || !canCover(cover, left, right)) {
      return null;
    }
    Node known = nodes.get(cover);
    if (known != null) {
      return known.root() == left
          ? ride(right, known, rule, false)
          : ride(left, known, rule, false);
    } else if (left.call.filter() == null || right.call.filter() == null) {
      return null;
    }
    double gain =
        total(left) + total(right) - model.total(cover.cost(), left.members() + right.members());
    return new Move(gain, () -> cover(cover, List.of(left, right), rule, gain));
  }

  /** A cover goes to a source that one of its riders names, and has to fit in a result. */
  boolean canCover(GroundCall cover, Node left, Node right) {
    String source = cover.callee().source();
    return (source.equals(left.call.callee().source())
            || source.equals(right.call.callee().source()))
        && cover.cost().rows() <= maxRows;
  }

  private void cover(GroundCall cover, List<Node> roots, Rule rule, double gain) {
    Node host = nodeOf(cover);
    roots.forEach(root -> root.attach(host, rule, false, gain / roots.size()));
  }

  boolean has(GroundCall call) {
    return nodes.containsKey(call);
  }

  Node nodeOf(GroundCall call) {
    return nodes.computeIfAbsent(call, Node::new);
  }

  double total(Node root) {
    return model.total(root.call.cost(), root.riders());
  }

  private static @Nullable Move better(@Nullable Move one, @Nullable Move other) {
    return one == null || (other != null && other.gain() > one.gain()) ? other : one;
  }

  /** One fetch for each tree. */
  List<Plan.Fetch> fetches() {
    List<Plan.Fetch> fetches = new ArrayList<>();
    Map<Node, Plan.Fetch> shared = new HashMap<>();
    for (Node node : asked) {
      Node root = node.root();
      if (root.riders() == 0) {
        fetches.add(Plan.Fetch.of(node.call, node.demands));
        continue;
      }
      Plan.Fetch fetch = shared.get(root);
      if (fetch == null) {
        fetch = new Plan.Fetch(root.call, new ArrayList<>());
        shared.put(root, fetch);
        fetches.add(fetch);
      }
      fetch.riders().add(node.rider());
    }
    return fetches;
  }
}
