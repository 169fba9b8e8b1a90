package org.carpool.core.schedule;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntFunction;
import org.carpool.core.merge.IntList;
import org.jspecify.annotations.Nullable;

/** Thrown where a cohort cannot take a step as one. Its parts take that step again. */
final class Divide extends RuntimeException {
  private static final long serialVersionUID = 1L;

  /** The members of each part; none if any halves will do. */
  final transient List<int[]> parts;

  private Divide(List<int[]> parts) {
    super(null, null, false, false);
    this.parts = parts;
  }

  /** For a step that is too large. */
  static Divide inHalves() {
    return new Divide(List.of());
  }

  /** Throws unless all members have equal keys. Those with equal keys then stay together. */
  static void unlessAlike(int members, IntFunction<@Nullable Object> keyOf) {
    Object first = members > 1 ? keyOf.apply(0) : null;
    int member = 1;
    while (member < members && Objects.equals(first, keyOf.apply(member))) {
      member++;
    }
    if (member < members) {
      Map<@Nullable Object, IntList> parts = new LinkedHashMap<>();
      for (int each = 0; each < members; each++) {
        parts
            .computeIfAbsent(each < member ? first : keyOf.apply(each), unused -> new IntList(1))
            .add(each);
      }
      throw new Divide(parts.values().stream().map(IntList::toArray).toList());
    }
  }
}
