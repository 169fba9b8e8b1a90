package org.carpool.core.catalog;

import java.util.Objects;
import org.carpool.api.TextOrder;
import org.jspecify.annotations.Nullable;

/** Stands for the order of text that comes from fields which are not all ordered alike. */
public enum MixedOrder implements TextOrder {
  INSTANCE;

  /** The order of text that has either of two; null is that of code points. */
  public static @Nullable TextOrder of(@Nullable TextOrder one, @Nullable TextOrder other) {
    return Objects.equals(one, other) ? one : INSTANCE;
  }

  @Override
  public Object key(String text) {
    throw new IllegalStateException("mixed text has no order");
  }

  @Override
  public boolean isKnown() {
    return false;
  }
}
