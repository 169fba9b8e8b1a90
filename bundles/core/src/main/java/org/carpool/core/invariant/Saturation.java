package org.carpool.core.invariant;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;

/**
 * The loop of Compute-Derived-Invariants, for one set of clauses. Candidates wait in a queue, the
 * most useful and simplest first. One that follows from what is known is dropped; any other is
 * kept, and combined with the given clauses. Chains grow a link at a time, so two derived clauses
 * need not be chained.
 */
final class Saturation {
  /** What was derived, and whether the budget sufficed to derive all that the planner can use. */
  record Result(List<Clause> derived, boolean complete) {}

  /** A rule that makes clauses of two. A test plants an unsound one here. */
  interface Inference {
    List<Clause> apply(Clause first, Clause second);
  }

  private record Candidate(Clause clause, Clause.Use use, int weight, int arrival)
      implements Comparable<Candidate> {
    @Override
    public int compareTo(Candidate other) {
      return weight != other.weight
          ? Integer.compare(weight, other.weight)
          : Integer.compare(arrival, other.arrival);
    }
  }

  private static final int LEMMA_WEIGHT = 1_000_000;

  private final Budget budget;
  private final ChkEnt chkEnt;
  private final Combine1 combine1;
  private final Combine2 combine2;
  private final Combine3 combine3;
  private final Inference chain;

  private final List<Clause> given = new ArrayList<>();
  private final List<Clause> known = new ArrayList<>();
  private final List<Clause> derived = new ArrayList<>();

  /** The known pairs and covers, by the functions that they call. */
  private final Map<List<Object>, List<Clause>> similar = new HashMap<>();

  private final PriorityQueue<Candidate> queue = new PriorityQueue<>();
  private final Map<Clause.Use, Integer> kept = new EnumMap<>(Clause.Use.class);
  private int arrivals;
  private int steps;
  private boolean complete = true;

  Saturation(ChkImp chkImp, Budget budget) {
    this(chkImp, budget, new Combine1(chkImp)::apply);
  }

  Saturation(ChkImp chkImp, Budget budget, Inference chain) {
    this.budget = budget;
    this.chain = chain;
    chkEnt = new ChkEnt(chkImp);
    combine1 = new Combine1(chkImp);
    combine2 = new Combine2(chkImp);
    combine3 = new Combine3(chkEnt);
  }

  /**
   * Derives what follows once some clauses are added.
   *
   * @param settled clauses that have been combined with one another already, and what that gave
   */
  Result run(List<Clause> settled, List<Clause> added) {
    for (Clause clause : settled) {
      if (isWorkable(clause)) {
        learn(clause);
      }
    }
    List<Clause> fresh = new ArrayList<>();
    for (Clause clause : added) {
      if (isWorkable(clause)) {
        fresh.add(clause);
      } else if (clause.leaves().size() <= Budget.MAX_LEAVES) {
        offer(Simplify.eliminate(clause.by(Proof.of(Simplify.NAME, clause.proof))));
      }
    }
    for (Clause clause : fresh) {
      learn(clause);
      combine(clause, known);
      joinCases(clause);
    }
    // Lemmas come last, so at the first of them nothing else is left waiting.
    boolean reachedLemmas = false;
    while (!queue.isEmpty() && steps <= budget.steps()) {
      reachedLemmas |= queue.element().use() == Clause.Use.LEMMA;
      consider(queue.remove());
    }
    complete &= steps <= budget.steps() || reachedLemmas;
    return new Result(withoutRedundancy(), complete);
  }

  private static boolean isWorkable(Clause clause) {
    return clause.leaves().size() <= Budget.MAX_LEAVES
        && Simplify.endVariables(clause) == clause.names.size();
  }

  private void learn(Clause clause) {
    known.add(clause);
    if (clause.proof.isGiven() || clause.proof.step().equals(Simplify.NAME)) {
      given.add(clause);
    }
    for (Clause reading : clause.readings()) {
      if (reading.use() != Clause.Use.LEMMA) {
        List<Clause> group = similar(reading);
        if (group.isEmpty() || !group.get(group.size() - 1).equals(clause)) {
          group.add(clause);
        }
      }
    }
  }

  /**
   * The clauses that can make one redundant. The planner does not reason, so a pair or a cover is
   * redundant only beside others of its form.
   */
  private List<Clause> similar(Clause clause) {
    if (clause.use() == Clause.Use.LEMMA) {
      return known;
    }
    List<Side.Leaf> leaves = clause.leaves();
    List<Object> key = new ArrayList<>();
    for (Side.Leaf leaf : leaves) {
      key.add(leaf.shape().toString());
    }
    if (leaves.size() == 3 && key.get(0).toString().compareTo(key.get(1).toString()) > 0) {
      Collections.swap(key, 0, 1);
    }
    return similar.computeIfAbsent(key, unused -> new ArrayList<>());
  }

  private void consider(Candidate candidate) {
    Clause clause = candidate.clause();
    boolean isLemma = candidate.use() == Clause.Use.LEMMA;
    boolean isFull = kept.getOrDefault(candidate.use(), 0) >= budget.most(candidate.use());
    if (isFull && (isLemma || !complete)) {
      return;
    }
    List<Clause> rivals = similar(clause);
    steps += rivals.size() * (isLemma ? 8 : 1);
    if (isRedundant(clause, rivals)) {
      return;
    } else if (isFull) {
      complete = false;
      return;
    }
    kept.merge(candidate.use(), 1, Integer::sum);
    for (int i = 0; i < rivals.size() && !isLemma; i++) {
      for (Clause wider : combine3.apply(clause, rivals.get(i))) {
        clause = wider.leaves().equals(clause.leaves()) ? wider : clause;
      }
    }
    Clause lean = clause.when(Simplify.withoutRedundancy(clause.condition));
    derived.add(lean);
    learn(lean);
    combine(lean, given);
  }

  private boolean isRedundant(Clause clause, List<Clause> rivals) {
    if (!clause.proof.step().equals(Combine3.NAME)) {
      return chkEnt.follows(clause, rivals);
    }
    // What Combine_3 gives always follows from two; it is worth keeping as one in place of them.
    for (Clause rival : rivals) {
      if (chkEnt.follows(clause, List.of(rival))) {
        return true;
      }
    }
    return false;
  }

  private void combine(Clause clause, List<Clause> partners) {
    boolean isPair = clause.use() == Clause.Use.PAIR;
    for (Clause reading : clause.readings()) {
      if (!isPair) {
        offer(combine1.withTautologies(reading));
      }
    }
    for (int i = 0; i < partners.size() && steps <= budget.steps(); i++) {
      Clause partner = partners.get(i);
      int before = arrivals;
      for (Clause mine : clause.readings()) {
        for (Clause theirs : partner.readings()) {
          link(mine, theirs);
          if (!clause.equals(partner)) {
            link(theirs, mine);
          }
        }
      }
      steps += (isPair && partner.use() == Clause.Use.PAIR ? 1 : 8) + arrivals - before;
    }
    List<Clause> converses =
        isPair ? similar(clause.relating(clause.right, false, clause.left)) : partners;
    for (int i = 0; i < converses.size() && ++steps <= budget.steps(); i++) {
      offer(combine2.apply(clause, converses.get(i)));
    }
  }

  /** A derived clause takes in its neighbours' cases as it is kept; a given one stays as it is. */
  private void joinCases(Clause clause) {
    List<Clause> alike = similar(clause);
    for (int i = 0; i < alike.size() && ++steps <= budget.steps(); i++) {
      if (!clause.equals(alike.get(i))) {
        offer(combine3.apply(clause, alike.get(i)));
        offer(combine3.apply(alike.get(i), clause));
      }
    }
  }

  /**
   * Chains the second clause to the first, and puts it inside the first's unions and intersections.
   */
  private void link(Clause first, Clause second) {
    if (isCover(first) || isCover(second)) {
      // Any other step would only give a wider cover than the one that is known.
      if (isCover(first)
          && second.use() == Clause.Use.PAIR
          && keepsCoverTight(second)
          && first.right.isCall()) {
        List<Clause> covers = new ArrayList<>(chain.apply(first, second));
        covers.addAll(XCombine.replace(first, second));
        covers.removeIf(clause -> clause.use() != Clause.Use.COVER);
        offer(covers);
      }
      return;
    }
    // A pair only makes more lemmas of a clause that has no atomic side.
    if (!(hasTwoJoins(first) && second.use() == Clause.Use.PAIR)
        && !(hasTwoJoins(second) && first.use() == Clause.Use.PAIR)) {
      offer(chain.apply(first, second));
    }
    if (first.left instanceof Side.Leaf != first.right instanceof Side.Leaf) {
      offer(XCombine.replace(first, second));
    }
  }

  private static boolean hasTwoJoins(Clause clause) {
    return clause.left instanceof Side.Join && clause.right instanceof Side.Join;
  }

  private static boolean isCover(Clause clause) {
    for (Clause reading : clause.readings()) {
      if (reading.left instanceof Side.Join && reading.use() == Clause.Use.COVER) {
        return true;
      }
    }
    return false;
  }

  private static boolean keepsCoverTight(Clause pair) {
    List<Side.Leaf> calls = pair.leaves();
    return pair.isEquality
        || (!calls.get(0).shape().sources().equals(calls.get(1).shape().sources())
            && Clause.variables(pair.left).equals(Clause.variables(pair.right)));
  }

  private void offer(List<Clause> clauses) {
    for (Clause drafted : clauses) {
      Clause clause = drafted;
      if (clause.isEquality
          && clause.left instanceof Side.Leaf
          && clause.right instanceof Side.Join) {
        clause = requireNonNull(Simplify.clause(clause.readings().get(1)));
      }
      List<Side.Leaf> leaves = clause.leaves();
      Clause.Use use = clause.use();
      // A cover that is one of its own operands is a containment, and is found as one.
      if (leaves.size() > Budget.MAX_LEAVES
          || (use == Clause.Use.COVER && new HashSet<>(leaves).size() < 3)) {
        continue;
      }
      int weight = 2 * clause.proof.size() + (use == Clause.Use.LEMMA ? LEMMA_WEIGHT : 0);
      for (Side.Leaf leaf : leaves) {
        weight += leaf.arguments().size();
      }
      queue.add(new Candidate(clause, use, weight, arrivals++));
    }
  }

  /** Drops what later clauses have made redundant, and the many lemmas of XCombine. */
  private List<Clause> withoutRedundancy() {
    List<Clause> needed = new ArrayList<>();
    for (Clause clause : derived) {
      List<Clause> rivals = new ArrayList<>(similar(clause));
      rivals.remove(clause);
      if (isRedundant(clause, rivals)) {
        known.remove(clause);
        for (Clause reading : clause.readings()) {
          similar(reading).remove(clause);
        }
      } else if (clause.use() != Clause.Use.LEMMA || !clause.proof.uses(XCombine.NAME)) {
        needed.add(clause);
      }
    }
    return needed;
  }
}
