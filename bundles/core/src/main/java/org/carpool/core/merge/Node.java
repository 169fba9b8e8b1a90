package org.carpool.core.merge;

import static java.util.Objects.requireNonNull;

import org.carpool.core.commonality.GroundCall;
import org.carpool.core.commonality.Rule;
import org.jspecify.annotations.Nullable;

/** A distinct call in the merged graph. A root is made; any other is answered from its root. */
final class Node {
  final GroundCall call;

  /** Empty for a call that only exists to cover others. */
  final IntList demands = new IntList(1);

  private @Nullable Node parent;
  private @Nullable Rule rule;
  private boolean equalsParent;
  private double gain;
  private Node shortcut = this;
  private int riders;

  Node(GroundCall call) {
    this.call = call;
  }

  Node root() {
    Node node = this;
    while (node.shortcut != node) {
      node.shortcut = node.shortcut.shortcut;
      node = node.shortcut;
    }
    return node;
  }

  boolean isRoot() {
    return parent == null;
  }

  /** Of a root: the asked calls that ride on it. */
  int riders() {
    return riders;
  }

  /** Of a root: the asked calls that would move with it, itself included. */
  int members() {
    return riders + (demands.size() > 0 ? 1 : 0);
  }

  /** Lets this root ride on a node of another tree, so the graph cannot get a cycle. */
  void attach(Node host, @Nullable Rule reason, boolean equal, double saved) {
    host.root().riders += members();
    parent = host;
    shortcut = host;
    rule = reason;
    equalsParent = equal;
    gain = saved;
  }

  /** A call that equals another has that one's rows, and so takes its filter. */
  Plan.Rider rider() {
    Node picked = this;
    while (picked.equalsParent) {
      picked = requireNonNull(picked.parent);
    }
    return new Plan.Rider(call, demands, picked.isRoot() ? null : picked.call.filter(), rule, gain);
  }
}
