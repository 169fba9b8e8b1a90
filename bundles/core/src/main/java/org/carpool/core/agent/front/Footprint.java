package org.carpool.core.agent.front;

import java.util.List;
import org.carpool.api.Bag;
import org.carpool.api.Row;
import org.carpool.api.agent.Answer;
import org.jspecify.annotations.Nullable;

/** Estimates, from a sample, how many bytes of heap something keeps alive. */
public final class Footprint {
  private static final int SAMPLES = 8;
  private static final int OBJECT = 24;

  private Footprint() {}

  /** What one holder of answers, such as the HTTP front, may fill unless it is told otherwise. */
  public static long shareOfHeap() {
    return Runtime.getRuntime().maxMemory() / 6;
  }

  public static long of(Answer answer) {
    return answer instanceof Answer.Rows result ? of(result.rows()) : OBJECT;
  }

  /** The footprint of rows, or of the values in one. */
  public static long of(List<? extends @Nullable Object> items) {
    int samples = Math.min(items.size(), SAMPLES);
    long sampled = 0;
    for (int i = 0; i < samples; i++) {
      sampled += ofItem(items.get((int) ((long) i * items.size() / samples)));
    }
    return OBJECT + (samples == 0 ? 0 : sampled * items.size() / samples);
  }

  private static long ofItem(@Nullable Object item) {
    if (item instanceof String text) {
      return 2 * OBJECT + (long) text.length();
    } else if (item instanceof List<?> row) {
      return of(row);
    } else if (item instanceof Bag bag) {
      return of(bag.elements());
    } else if (item instanceof Row row) {
      long sum = 2 * OBJECT;
      for (int i = 0; i < row.schema().size(); i++) {
        sum += ofItem(row.get(i));
      }
      return sum;
    }
    return OBJECT;
  }
}
