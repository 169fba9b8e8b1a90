package org.carpool.core.commonality;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Consumer;

/**
 * The paper's Improved-CSI: finds how distinct calls relate.
 *
 * <p>The paper lists every related pair, and ten thousand thresholds make fifty million. This keeps
 * only what a plan can use: under each rule, one equivalent or widest containing call for each
 * call, and overlaps between neighbours among the calls that nothing contains. It groups by
 * invariant and not by function, so it relates different functions and sources. All that it reports
 * is true.
 */
public final class ImprovedCsi {
  private final List<GroundCall> calls;
  private final Rules rules;
  private final Map<Rules.Family, List<Integer>> families = new LinkedHashMap<>();

  /** Classifies distinct calls into families of similar ones. */
  public ImprovedCsi(List<GroundCall> calls, Rules rules) {
    this.calls = calls;
    this.rules = rules;
    for (int i = 0; i < calls.size(); i++) {
      GroundCall call = calls.get(i);
      if (call.obeysInvariants()) {
        families.computeIfAbsent(rules.family(call), unused -> new ArrayList<>()).add(i);
      }
    }
  }

  /** The equivalences and containments, and then the overlaps. */
  public List<Commonality> find() {
    List<Commonality> found = new ArrayList<>();
    BitSet contained = new BitSet();
    forEachGroup(false, contained, group -> group.findContainers(found));
    for (Commonality pair : found) {
      if (pair.rule().kind() == Rule.Kind.IMPLIED) {
        contained.set(pair.left());
      }
    }
    forEachGroup(true, contained, group -> group.findOverlaps(found));
    return found;
  }

  /** Reports each rule that may widen some of the calls, with the places of those calls. */
  public void forEachWidening(BiConsumer<Rule, List<Integer>> action) {
    families.forEach(
        (family, members) -> rules.widening(family).forEach(rule -> action.accept(rule, members)));
  }

  private void forEachGroup(boolean overlaps, BitSet skipped, Consumer<CallGroup> action) {
    families.forEach(
        (leftFamily, lefts) ->
            families.forEach(
                (rightFamily, rights) -> {
                  for (Rule rule : rules.between(leftFamily, rightFamily)) {
                    if ((rule.kind() == Rule.Kind.OVERLAPPING) == overlaps) {
                      CallGroup.partition(rule, calls, lefts, rights, skipped).forEach(action);
                    }
                  }
                }));
  }
}
