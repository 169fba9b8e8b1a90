package org.carpool.core.commonality;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import org.carpool.api.Operator;
import org.carpool.api.source.Arguments;

/**
 * Searches two families for the pairs of which one rule holds. Both are sorted by the rule's
 * equalities, which makes groups, and within a group from wide to narrow by its inequalities.
 */
final class Sweep {
  /** The most candidates tried for a call where the sort order alone does not settle it. */
  private static final int BUDGET = 32;

  private final Rule rule;
  private final SimilarCalls leftCalls;
  private final SimilarCalls rightCalls;

  /** The equalities and then the inequalities, with the ranks of their two sides. */
  private final Constraint[] links;

  private final int[][] leftRanks;
  private final int[][] rightRanks;
  private final int equalities;

  /** The right calls that may yet serve a left one. */
  private final int[] candidates = new int[BUDGET];

  private int candidateCount;

  /**
   * For each link, the right call that is likeliest to pass it, of all candidates but the latest.
   */
  private final int[] likeliest;

  /** The left members that have a partner among these right calls, by this rule or another. */
  private final BitSet settled;

  Sweep(Rule rule, SimilarCalls leftCalls, SimilarCalls rightCalls, Ranks ranks, BitSet settled) {
    this.settled = settled;
    this.rule = rule;
    this.leftCalls = leftCalls;
    this.rightCalls = rightCalls;
    links = rule.links.toArray(new Constraint[0]);
    leftRanks = new int[links.length][];
    rightRanks = new int[links.length][];
    likeliest = new int[links.length];
    int equal = 0;
    for (int i = 0; i < links.length; i++) {
      leftRanks[i] = leftCalls.column(links[i].first().position(), ranks);
      rightRanks[i] = rightCalls.column(links[i].second().position(), ranks);
      equal += links[i].operator() == Operator.EQUAL ? 1 : 0;
    }
    equalities = equal;
  }

  boolean seeksOverlaps() {
    return rule.kind() == Rule.Kind.OVERLAPPING;
  }

  /** Finds at most one partner for each left call, leaving out the calls at the skipped places. */
  void run(BitSet skipped, List<Commonality> found) {
    int[] lefts = members(leftCalls, Place.Side.LEFT, skipped);
    int[] rights = members(rightCalls, Place.Side.RIGHT, skipped);
    int passed = 0;
    int group = -1;
    for (int left : lefts) {
      if (group >= 0 && compareGroups(left, group) != 0) {
        candidateCount = 0;
      }
      while (passed < rights.length && compareGroups(left, rights[passed]) > 0) {
        passed++;
      }
      while (passed < rights.length
          && compareGroups(left, rights[passed]) == 0
          && passes(equalities, left, rights[passed])) {
        group = rights[passed++];
        keep(group);
      }
      if (!settled.get(left)) {
        report(left, found);
      }
    }
  }

  private int[] members(SimilarCalls family, Place.Side side, BitSet skipped) {
    List<SimilarCalls.SortKey> keys = new ArrayList<>(links.length);
    for (Constraint link : links) {
      keys.add(new SimilarCalls.SortKey(link.position(side), link.operator().accepts(-1)));
    }
    int[] sorted = family.sorted(keys);
    if (skipped.isEmpty() && rule.singles.isEmpty() && !family.anyUnordered()) {
      return sorted;
    }
    return Arrays.stream(sorted)
        .filter(
            member ->
                !skipped.get(family.places.get(member))
                    && isEligible(family.calls.get(member).arguments(), side))
        .toArray();
  }

  /** Whether a call passes what the rule asks of its side alone, and can be sorted. */
  private boolean isEligible(Arguments arguments, Place.Side side) {
    for (Constraint single : rule.singles) {
      if (single.first().side() == side && !single.holds(arguments, arguments)) {
        return false;
      }
    }
    for (int i = equalities; i < links.length; i++) {
      if (!arguments.isOrdered(links[i].position(side))) {
        return false;
      }
    }
    return true;
  }

  private int compareGroups(int left, int right) {
    int order = 0;
    for (int i = 0; order == 0 && i < equalities; i++) {
      order = leftRanks[i][left] - rightRanks[i][right];
    }
    return order;
  }

  /** Whether a pair passes one link, if the rule has so many. */
  private boolean passes(int link, int left, int right) {
    return link >= links.length
        || links[link].operator().accepts(leftRanks[link][left] - rightRanks[link][right]);
  }

  /**
   * Takes in a right call that passes the first inequality for every left call to come. For
   * overlaps the latest are kept, which are the nearest. For containment those are kept that no
   * other beats on all further inequalities: just one, for a threshold or a range.
   */
  private void keep(int right) {
    for (int i = equalities + 1; seeksOverlaps() && candidateCount > 0 && i < links.length; i++) {
      int latest = candidates[candidateCount - 1];
      likeliest[i] = candidateCount == 1 || beats(i, latest, likeliest[i]) ? latest : likeliest[i];
    }
    if (!seeksOverlaps() && links.length > equalities) {
      int count = 0;
      for (int i = 0; i < candidateCount; i++) {
        if (beats(candidates[i], right)) {
          return;
        } else if (!beats(right, candidates[i])) {
          candidates[count++] = candidates[i];
        }
      }
      candidateCount = count;
    }
    if (candidateCount == BUDGET) {
      System.arraycopy(candidates, 1, candidates, 0, --candidateCount);
    }
    candidates[candidateCount++] = right;
  }

  private boolean beats(int one, int other) {
    for (int i = equalities + 1; i < links.length; i++) {
      if (!beats(i, one, other)) {
        return false;
      }
    }
    return true;
  }

  private boolean beats(int link, int one, int other) {
    int order = rightRanks[link][one] - rightRanks[link][other];
    return links[link].operator().accepts(-1) ? order >= 0 : order <= 0;
  }

  /** Whether an overlap can be ruled out for all candidates but the latest, as for a lone range. */
  private boolean failsAllEarlier(int left) {
    for (int link = equalities + 1; seeksOverlaps() && link < links.length; link++) {
      if (!passes(link, left, likeliest[link])) {
        return true;
      }
    }
    return false;
  }

  /** The ranks only preselect: the rule itself decides. */
  private void report(int left, List<Commonality> found) {
    int first = candidateCount > 1 && failsAllEarlier(left) ? candidateCount - 1 : 0;
    for (int i = candidateCount - 1; i >= first; i--) {
      int right = candidates[i];
      boolean passes = leftCalls != rightCalls || left != right;
      for (int link = equalities + 1; passes && link < links.length; link++) {
        passes = passes(link, left, right);
      }
      if (passes && rule.holds(leftCalls.calls.get(left), rightCalls.calls.get(right))) {
        found.add(new Commonality(leftCalls.places.get(left), rightCalls.places.get(right), rule));
        settled.set(left);
        return;
      }
    }
  }
}
