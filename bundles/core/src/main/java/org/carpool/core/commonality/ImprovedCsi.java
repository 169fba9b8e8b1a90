package org.carpool.core.commonality;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;

/**
 * The paper's Improved-CSI: finds how distinct calls relate.
 *
 * <p>The paper lists every related pair, and ten thousand thresholds make fifty million. This keeps
 * only what a plan can use: for each call, one equivalent or widest containing call of each family,
 * and overlaps between neighbours among the calls that nothing contains. It groups by invariant and
 * not by function, so it relates different functions and sources. All that it reports is true.
 */
public final class ImprovedCsi {
  private final Rules rules;
  private final Map<Rules.Family, SimilarCalls> families = new LinkedHashMap<>();

  /** Classifies distinct calls into families of similar ones. */
  public ImprovedCsi(List<GroundCall> calls, Rules rules) {
    this.rules = rules;
    GroundCall previous = null;
    SimilarCalls family = null;
    for (int i = 0; i < calls.size(); i++) {
      GroundCall call = calls.get(i);
      if (call.obeysInvariants()) {
        if (family == null || previous == null || !rules.isOfSameFamily(previous, call)) {
          family = families.computeIfAbsent(rules.family(call), unused -> new SimilarCalls());
        }
        family.add(call, i);
        previous = call;
      }
    }
  }

  /** The equivalences and containments, and then the overlaps. Ask only once. */
  public List<Commonality> find() {
    Ranks ranks = new Ranks();
    List<Sweep> sweeps = new ArrayList<>();
    families.forEach(
        (leftFamily, lefts) ->
            families.forEach(
                (rightFamily, rights) -> {
                  if (lefts != rights || lefts.calls.size() > 1) {
                    BitSet served = new BitSet();
                    for (Rule rule : rules.between(leftFamily, rightFamily)) {
                      boolean overlap = rule.kind() == Rule.Kind.OVERLAPPING;
                      sweeps.add(
                          new Sweep(rule, lefts, rights, ranks, overlap ? new BitSet() : served));
                    }
                  }
                }));
    ranks.settle();
    List<Commonality> found = new ArrayList<>();
    BitSet contained = new BitSet();
    sweeps.stream()
        .filter(sweep -> !sweep.seeksOverlaps())
        .forEach(sweep -> sweep.run(contained, found));
    for (Commonality pair : found) {
      if (pair.rule().kind() == Rule.Kind.IMPLIED) {
        contained.set(pair.left());
      }
    }
    sweeps.stream().filter(Sweep::seeksOverlaps).forEach(sweep -> sweep.run(contained, found));
    return found;
  }

  /** Reports each rule that may widen some of the calls, with the places of those calls. */
  public void forEachWidening(BiConsumer<Rule, List<Integer>> action) {
    families.forEach(
        (family, members) ->
            rules.widening(family).forEach(rule -> action.accept(rule, members.places)));
  }
}
