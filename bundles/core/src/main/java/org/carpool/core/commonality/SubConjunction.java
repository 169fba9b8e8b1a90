package org.carpool.core.commonality;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.carpool.api.Operator;
import org.carpool.api.source.Comparison;

/**
 * Some calls of a request, with the comparisons on each and the links that join them. Variables are
 * named by the place of their call in the list, so two sub-conjunctions have one consistent mapping
 * of variables; the paper's rules lack it, and would equate calls that are joined differently.
 */
public record SubConjunction(List<Atom> atoms, Set<Link> links) {
  /**
   * A call with the comparisons of its fields against constants.
   *
   * @param host what its rows are taken from; only calls on equal hosts are compared
   */
  public record Atom(Object host, GroundCall call, List<Comparison> comparisons) {}

  /** A comparison between paths of two atoms, or of one. */
  public record Link(
      int leftAtom,
      List<String> leftPath,
      Operator operator,
      int rightAtom,
      List<String> rightPath) {
    /** The link with the earlier atom on its left, so that both ways to write it are equal. */
    public Link normal() {
      return leftAtom <= rightAtom
          ? this
          : new Link(
              /* leftAtom= */ rightAtom,
              /* leftPath= */ rightPath,
              operator.flip(),
              /* rightAtom= */ leftAtom,
              /* rightPath= */ leftPath);
    }
  }

  /** Equal for sub-conjunctions that the paper calls similar. */
  Object shape() {
    List<Object> shape = new ArrayList<>(atoms.size() + 1);
    atoms.forEach(atom -> shape.add(atom.host()));
    shape.add(links);
    return shape;
  }

  /**
   * The paper's inference rules: a conjunction implies a similar one if each of its parts is
   * equivalent to the other's, or implies it. True means proved; false means unknown.
   */
  boolean impliesSimilar(SubConjunction other, Rules rules) {
    for (int i = 0; i < atoms.size(); i++) {
      if (!Implication.holds(atoms.get(i).comparisons(), other.atoms.get(i).comparisons())) {
        return false;
      }
    }
    for (int i = 0; i < atoms.size(); i++) {
      if (!rules.contains(other.atoms.get(i).call(), atoms.get(i).call())) {
        return false;
      }
    }
    return true;
  }
}
