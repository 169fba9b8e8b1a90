package org.carpool.core.commonality;

import java.util.Objects;
import java.util.StringJoiner;
import org.carpool.api.Bag;
import org.carpool.api.Schema;
import org.carpool.api.Values;
import org.carpool.api.source.Arguments;
import org.carpool.api.source.Cost;
import org.carpool.api.source.Filter;
import org.carpool.api.source.Hints;
import org.jspecify.annotations.Nullable;

/** A call whose arguments are known and canonical. Equal ones are identical calls. */
public final class GroundCall {
  private final Callee callee;
  private final Arguments arguments;
  private final @Nullable Schema schema;
  private final @Nullable Object target;

  // Computed when first needed. Threads may race to set them, to equal effect.
  private int hash;
  private @Nullable Filter filter;
  private @Nullable Cost estimate;

  GroundCall(Callee callee, Arguments arguments, @Nullable Schema schema, @Nullable Object target) {
    this.target = target;
    this.callee = callee;
    this.arguments = arguments;
    this.schema = schema;
  }

  public Callee callee() {
    return callee;
  }

  public Arguments arguments() {
    return arguments;
  }

  public @Nullable Schema schema() {
    return schema;
  }

  /** What picks this call's rows from a superset; null if the source cannot say. */
  public @Nullable Filter filter() {
    Filter known = filter;
    if (known == null) {
      known = callee.filter(arguments);
      filter = known;
    }
    return known;
  }

  /** What an effect writes to; null for a read. */
  public @Nullable Object target() {
    return target;
  }

  public @Nullable Object batchGroup() {
    return callee.batchGroup(arguments);
  }

  /** The cost of all rows and fields. */
  public Cost cost() {
    Cost known = estimate;
    if (known == null) {
      known = cost(Hints.none());
      estimate = known;
    }
    return known;
  }

  public Cost cost(Hints hints) {
    Cost stated = callee.estimate(arguments, hints);
    return stated == null ? callee.observed() : stated;
  }

  /** Whether the cost is the source's estimate for this very call, not an average of others. */
  public boolean isEstimated() {
    return callee.estimate(arguments, Hints.none()) != null;
  }

  /** Invariants say nothing of null and NaN, of which every comparison is false. */
  boolean obeysInvariants() {
    for (int i = 0; i < arguments.size(); i++) {
      if (Values.isUnknown(arguments.get(i))) {
        return false;
      }
    }
    return true;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return this == other
        || (other instanceof GroundCall that
            && callee == that.callee
            && arguments.equals(that.arguments)
            && Objects.equals(schema, that.schema));
  }

  @Override
  public int hashCode() {
    int known = hash;
    if (known == 0) {
      known = 31 * arguments.hashCode() + callee.signature().name().hashCode();
      hash = known;
    }
    return known;
  }

  @Override
  public String toString() {
    StringJoiner text = new StringJoiner(", ", callee + "(", ")");
    for (int i = 0; i < arguments.size(); i++) {
      Object value = arguments.get(i);
      text.add(value instanceof Bag bag ? "a set of " + bag.size() : Values.print(value));
    }
    return text.toString();
  }
}
