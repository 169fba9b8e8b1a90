package org.carpool.core.commonality;

import static java.util.Objects.requireNonNull;

import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * The paper's sharing factor: the share of all rows asked for that belong to a call which is
 * equivalent to another, implied by another, or overlaps another. Each call counts once, with its
 * own rows, so it stays between 0 and 1.
 */
public final class SharingFactor {
  private SharingFactor() {}

  /** The factor of a list of calls, repeated ones included. */
  public static double of(List<GroundCall> asked, Rules rules) {
    Map<GroundCall, Integer> counts = new LinkedHashMap<>();
    asked.forEach(call -> counts.merge(call, 1, Integer::sum));
    List<GroundCall> distinct = List.copyOf(counts.keySet());
    BitSet related = new BitSet();
    for (Commonality found : new ImprovedCsi(distinct, rules).find()) {
      related.set(found.left());
      if (found.rule().kind() != Rule.Kind.IMPLIED) {
        related.set(found.right());
      }
    }
    double shared = 0;
    double total = 0;
    for (int i = 0; i < distinct.size(); i++) {
      int count = requireNonNull(counts.get(distinct.get(i)));
      double rows = count * distinct.get(i).cost().rows();
      total += rows;
      shared += count > 1 || related.get(i) ? rows : 0;
    }
    return total == 0 ? 0 : shared / total;
  }
}
