package org.carpool.core.cceg;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import org.carpool.api.ErrorCode;
import org.carpool.api.Operator;
import org.carpool.core.syntax.Conjunct;
import org.carpool.core.syntax.Fault;
import org.carpool.core.syntax.Query;
import org.carpool.core.syntax.Term;
import org.jspecify.annotations.Nullable;

/**
 * The paper's Create-cceg: builds the graph of a safe condition, or names a variable that nothing
 * binds.
 *
 * <p>It departs from the paper in what counts as ready. A conjunct is ready when its inputs are
 * bound, and only {@code in} and {@code =} bind. Where both could bind a variable, {@code in} does,
 * so that the order of the conjuncts does not matter.
 */
public final class CreateCceg {
  private final List<Pending> pending = new ArrayList<>();
  private final List<Cceg.Node> nodes = new ArrayList<>();
  private final Set<String> bound = new HashSet<>();

  private record Pending(Conjunct conjunct, List<Term.Variable> variables) {}

  private CreateCceg(List<Conjunct> body) {
    body.forEach(conjunct -> pending.add(new Pending(conjunct, conjunct.variables().toList())));
  }

  /**
   * Builds the graph of a request's body.
   *
   * @throws Fault {@code unsafe} if the body or the head has a variable that nothing binds
   */
  public static Cceg of(Query query) {
    CreateCceg builder = new CreateCceg(query.body());
    while (!builder.pending.isEmpty()) {
      if (!builder.placeReady() && !builder.placeOneEquality()) {
        throw unsafe(builder.culprit());
      }
    }
    for (Term column : query.head()) {
      if (column instanceof Term.Variable variable && !builder.isBound(variable)) {
        throw unsafe(variable);
      }
    }
    return new Cceg(List.copyOf(builder.nodes));
  }

  /** Places every call whose arguments are bound, and every test whose variables are. */
  private boolean placeReady() {
    int before = nodes.size();
    for (Iterator<Pending> waiting = pending.iterator(); waiting.hasNext(); ) {
      Pending next = waiting.next();
      String output = output(next.conjunct());
      List<Term.Variable> inputs =
          next.variables().subList(output == null ? 0 : 1, next.variables().size());
      if (allBound(inputs)) {
        place(next, output);
        waiting.remove();
      }
    }
    return nodes.size() > before;
  }

  /** Lets an equality bind a variable, if possible one that no waiting call could bind. */
  private boolean placeOneEquality() {
    Pending chosen = null;
    String variable = null;
    for (Pending next : pending) {
      String target = assigned(next.conjunct());
      if (target != null && (variable == null || (isOutput(variable) && !isOutput(target)))) {
        chosen = next;
        variable = target;
      }
    }
    if (chosen != null) {
      pending.remove(chosen);
      place(chosen, variable);
    }
    return chosen != null;
  }

  private void place(Pending next, @Nullable String binds) {
    if (binds != null) {
      bound.add(binds);
    }
    nodes.add(new Cceg.Node(next.conjunct(), binds));
  }

  /** The variable that an {@code in} would bind now. */
  private @Nullable String output(Conjunct conjunct) {
    return conjunct instanceof Conjunct.In in ? freeRoot(in.element()) : null;
  }

  private boolean isOutput(String variable) {
    return pending.stream().anyMatch(next -> variable.equals(output(next.conjunct())));
  }

  /** The variable that an equality could bind now. */
  private @Nullable String assigned(Conjunct conjunct) {
    if (conjunct instanceof Conjunct.Compare compare && compare.operator() == Operator.EQUAL) {
      if (isBound(compare.right())) {
        return freeRoot(compare.left());
      } else if (isBound(compare.left())) {
        return freeRoot(compare.right());
      }
    }
    return null;
  }

  private @Nullable String freeRoot(Term term) {
    return term instanceof Term.Variable variable && variable.isRoot() && !isBound(variable)
        ? variable.root()
        : null;
  }

  private boolean isBound(Term term) {
    return !(term instanceof Term.Variable variable) || bound.contains(variable.root());
  }

  private boolean allBound(List<Term.Variable> variables) {
    for (Term.Variable variable : variables) {
      if (!isBound(variable)) {
        return false;
      }
    }
    return true;
  }

  /** The variable at the root of the trouble: one that no call offers, else an input in a cycle. */
  private Term.Variable culprit() {
    List<Term.Variable> inputs = new ArrayList<>();
    Set<String> offered = new HashSet<>();
    for (Pending next : pending) {
      String output = output(next.conjunct());
      next.variables().stream()
          .skip(output == null ? 0 : 1)
          .filter(used -> !isBound(used))
          .forEach(inputs::add);
      if (next.conjunct() instanceof Conjunct.Compare compare
          && compare.operator() == Operator.EQUAL) {
        compare.terms().stream().map(this::freeRoot).forEach(offered::add);
      }
      offered.add(output);
    }
    return inputs.stream()
        .filter(input -> !offered.contains(input.root()))
        .findFirst()
        .orElse(inputs.get(0));
  }

  private static Fault unsafe(Term.Variable variable) {
    String name = variable.root();
    return new Fault(
        ErrorCode.UNSAFE,
        variable.position(),
        "nothing binds the variable %s before it is needed. Bind it with in(%s, ...) or %s = ...%s"
            .formatted(
                name,
                name,
                name,
                variable.isRoot() ? ", or write \"" + name + "\" if it is text" : ""));
  }
}
