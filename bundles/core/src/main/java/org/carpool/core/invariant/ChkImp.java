package org.carpool.core.invariant;

import org.jspecify.annotations.Nullable;

/**
 * The paper's Chk_Imp: whether one expression is contained in another in every state. It searches
 * backwards from the goal, with a choice of axioms and a threshold on the depth of the search.
 *
 * <p>The appendix's rules on complements are left out, as no expression has one. With all axioms
 * and no threshold the check is complete for unions and intersections of lone calls, up to {@value
 * #MAX_STEPS} steps for one question.
 */
public final class ChkImp {
  private static final int MAX_STEPS = 10_000;

  /** Which rules the search may use. */
  public enum Axioms {
    /** {@code A ⊆ A}, {@code A ∩ B ⊆ A} and {@code A ⊆ A ∪ B}. */
    BASIC,
    /** Also the rules that join two containments, and distributivity. */
    ALL
  }

  private final Axioms axioms;
  private final int threshold;

  /** A check whose proofs are at most {@code threshold} rules deep. */
  public ChkImp(Axioms axioms, int threshold) {
    if (threshold < 1) {
      throw new IllegalArgumentException("the threshold has to be at least 1");
    }
    this.axioms = axioms;
    this.threshold = threshold;
  }

  /** The paper's instance 0, which has the basic axioms and no threshold, or its instance i. */
  public static ChkImp instance(int number) {
    return number == 0
        ? new ChkImp(Axioms.BASIC, Integer.MAX_VALUE)
        : new ChkImp(Axioms.ALL, number);
  }

  /** The paper's instance ω: all axioms, and no threshold. */
  public static ChkImp omega() {
    return instance(Integer.MAX_VALUE);
  }

  boolean implies(Side inner, Side outer) {
    return new Search().proves(inner, outer, threshold);
  }

  boolean equivalent(Side first, Side second) {
    return implies(first, second) && implies(second, first);
  }

  private final class Search {
    private int steps;

    boolean proves(Side inner, Side outer, int depth) {
      if (depth == 0 || ++steps > MAX_STEPS) {
        return false;
      } else if (inner instanceof Side.Leaf first && outer instanceof Side.Leaf second) {
        return first.equals(second) || (!first.isCall() && Homomorphism.exists(second, first));
      } else if (same(inner, outer)) {
        return true;
      }
      int rest = depth - 1;
      if (axioms == Axioms.ALL) {
        // These two rules lose nothing, so no other need be tried.
        if (inner instanceof Side.Join join && join.isUnion()) {
          return proves(join.left(), outer, rest) && proves(join.right(), outer, rest);
        } else if (outer instanceof Side.Join join && !join.isUnion()) {
          return proves(inner, join.left(), rest) && proves(inner, join.right(), rest);
        }
      }
      if ((inner instanceof Side.Join both
              && !both.isUnion()
              && (proves(both.left(), outer, rest) || proves(both.right(), outer, rest)))
          || (outer instanceof Side.Join any
              && any.isUnion()
              && (proves(inner, any.left(), rest) || proves(inner, any.right(), rest)))) {
        return true;
      }
      Side spread = axioms == Axioms.ALL ? distribute(inner) : null;
      return spread != null && proves(spread, outer, rest);
    }
  }

  private static boolean same(Side first, Side second) {
    if (first instanceof Side.Join one && second instanceof Side.Join other) {
      return one.isUnion() == other.isUnion()
          && same(one.left(), other.left())
          && same(one.right(), other.right());
    }
    return first instanceof Side.Leaf leaf && leaf.equals(second);
  }

  /** The same set as a union; null if it has none inside. */
  private static Side.@Nullable Join distribute(Side side) {
    if (!(side instanceof Side.Join join)) {
      return null;
    } else if (join.isUnion()) {
      return join;
    }
    Side.Join inLeft = distribute(join.left());
    Side.Join union = inLeft != null ? inLeft : distribute(join.right());
    Side other = inLeft != null ? join.right() : join.left();
    return union == null
        ? null
        : new Side.Join(
            true,
            new Side.Join(false, union.left(), other),
            new Side.Join(false, union.right(), other));
  }
}
