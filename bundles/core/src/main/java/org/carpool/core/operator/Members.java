package org.carpool.core.operator;

import java.util.Arrays;
import java.util.function.IntPredicate;
import org.carpool.core.merge.IntList;
import org.jspecify.annotations.Nullable;

/** Cuts arrays that have an entry for each member of a cohort. */
public final class Members {
  private Members() {}

  /** The entries of some members, in the given order. */
  public static <T extends @Nullable Object> T[] pick(T[] byMember, int[] members) {
    T[] picked = Arrays.copyOf(byMember, members.length);
    for (int i = 0; i < picked.length; i++) {
      picked[i] = byMember[members[i]];
    }
    return picked;
  }

  public static long[] pick(long[] byMember, int[] members) {
    long[] picked = new long[members.length];
    Arrays.setAll(picked, i -> byMember[members[i]]);
    return picked;
  }

  /** The members below a count that pass a test. */
  public static int[] where(int count, IntPredicate wanted) {
    IntList found = new IntList(count);
    for (int member = 0; member < count; member++) {
      if (wanted.test(member)) {
        found.add(member);
      }
    }
    return found.toArray();
  }
}
