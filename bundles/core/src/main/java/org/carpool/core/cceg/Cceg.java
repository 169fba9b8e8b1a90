package org.carpool.core.cceg;

import java.util.List;
import org.carpool.core.syntax.Conjunct;
import org.jspecify.annotations.Nullable;

/**
 * A code call evaluation graph. Its nodes are in a topological order: a witness to safety. An edge
 * leads from the node that binds a variable to each that uses it.
 */
public record Cceg(List<Node> nodes) {
  /**
   * A conjunct in its graph.
   *
   * @param binds the variable that it binds; null if it only tests
   */
  public record Node(Conjunct conjunct, @Nullable String binds) {}
}
