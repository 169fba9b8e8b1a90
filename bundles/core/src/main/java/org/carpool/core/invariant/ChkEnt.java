package org.carpool.core.invariant;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import org.carpool.api.Operator;
import org.jspecify.annotations.Nullable;

/**
 * The paper's Chk_Ent: whether an invariant follows from another. The goal's condition has to imply
 * the other's, its left side the other's left, and the other's right side its right.
 *
 * <p>It adds the case that the paper lacks: an equality follows from an equality whose sides are
 * equivalent to its own. The other's variables are matched to the goal's. And several invariants
 * may share the work, each taking some cases of the goal's condition.
 */
final class ChkEnt {
  /** The most ways in which the leaves of one clause are laid on those of another. */
  private static final int MAX_LAYOUTS = 2048;

  private final ChkImp chkImp;
  private final ChkTaut chkTaut;

  ChkEnt(ChkImp chkImp) {
    this.chkImp = chkImp;
    this.chkTaut = new ChkTaut(chkImp);
  }

  /** Whether a simplified clause follows from some others, which have no middle variables. */
  boolean follows(Clause goal, List<Clause> known) {
    if (chkTaut.holds(goal)) {
      return true;
    }
    List<List<Bound>> cases = new ArrayList<>();
    for (int i = 0; i < known.size(); i++) {
      int before = cases.size();
      addCases(known.get(i), goal, cases);
      for (int j = before; j < cases.size(); j++) {
        if (goal.order().entails(cases.get(j))) {
          return true;
        }
      }
    }
    cases.addAll(trivialCases(goal));
    return goal.order().entailsOneOf(cases);
  }

  /** The condition, if there is one, under which the two sides of a clause are the same. */
  static List<List<Bound>> trivialCases(Clause clause) {
    if (!(clause.left instanceof Side.Leaf left
        && clause.right instanceof Side.Leaf right
        && left.resembles(right))) {
      return List.of();
    }
    List<Bound> identical = new ArrayList<>();
    for (int i = 0; i < left.arguments().size(); i++) {
      identical.add(new Bound(left.arguments().get(i), Operator.EQUAL, right.arguments().get(i)));
    }
    return List.of(identical);
  }

  /**
   * Adds the conditions, on the goal's variables, under which a clause gives the goal's relation.
   */
  void addCases(Clause known, Clause goal, List<List<Bound>> cases) {
    if (goal.isEquality && !known.isEquality) {
      return;
    }
    for (Clause reading : known.readings()) {
      if (reading.left instanceof Side.Leaf left
          && reading.right instanceof Side.Leaf right
          && goal.left instanceof Side.Leaf inner
          && goal.right instanceof Side.Leaf outer) {
        if (left.resembles(inner) && right.resembles(outer)) {
          addCase(reading, List.of(inner, outer), cases);
        }
      } else {
        lay(reading, goal, new ArrayList<>(), cases, new int[] {MAX_LAYOUTS});
      }
    }
  }

  /** Chooses for each leaf of the known clause one of the goal's, on the same side. */
  private void lay(
      Clause known, Clause goal, List<Side.Leaf> chosen, List<List<Bound>> cases, int[] layouts) {
    List<Side.Leaf> leaves = known.leaves();
    if (chosen.size() == leaves.size()) {
      Iterator<Side.Leaf> next = chosen.iterator();
      Side left = known.left.map(leaf -> next.next());
      Side right = known.right.map(leaf -> next.next());
      if (goal.isEquality
          ? chkImp.equivalent(goal.left, left) && chkImp.equivalent(right, goal.right)
          : chkImp.implies(goal.left, left) && chkImp.implies(right, goal.right)) {
        addCase(known, chosen, cases);
      }
      return;
    }
    Side side = chosen.size() < known.left.leaves().size() ? goal.left : goal.right;
    for (Side.Leaf target : side.leaves()) {
      if (leaves.get(chosen.size()).resembles(target) && layouts[0]-- > 0) {
        chosen.add(target);
        lay(known, goal, chosen, cases, layouts);
        chosen.remove(chosen.size() - 1);
      }
    }
  }

  /** What has to be equal for the leaves to fit their targets, and the clause's own condition. */
  private static void addCase(Clause known, List<Side.Leaf> targets, List<List<Bound>> cases) {
    @Nullable Symbol[] matched = new Symbol[known.names.size()];
    List<Bound> needed = new ArrayList<>();
    List<Side.Leaf> leaves = known.leaves();
    for (int i = 0; i < leaves.size(); i++) {
      List<Symbol> patterns = leaves.get(i).arguments();
      for (int j = 0; j < patterns.size(); j++) {
        Symbol pattern = patterns.get(j);
        Symbol target = targets.get(i).arguments().get(j);
        Symbol value = pattern.isVariable() ? matched[pattern.number()] : pattern;
        if (value == null) {
          matched[pattern.number()] = target;
        } else if (!value.equals(target)) {
          if (!value.isVariable() && !target.isVariable()) {
            return;
          }
          needed.add(new Bound(value, Operator.EQUAL, target));
        }
      }
    }
    needed.addAll(
        Bound.under(
            known.condition,
            symbol -> symbol.isVariable() ? requireNonNull(matched[symbol.number()]) : symbol));
    cases.add(needed);
  }
}
