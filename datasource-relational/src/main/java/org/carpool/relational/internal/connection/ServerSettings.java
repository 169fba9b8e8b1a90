package org.carpool.relational.internal.connection;

import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** The settings that a new session gets. An open one keeps its own, so it goes when they change. */
public final class ServerSettings {
  private final AtomicReference<@Nullable Object> seen = new AtomicReference<>();
  private final AtomicBoolean changed = new AtomicBoolean();

  public void see(Object now) {
    Object before = seen.getAndSet(now);
    if (before != null && !before.equals(now)) {
      changed.set(true);
    }
  }

  /** True once after each change. */
  public boolean takeChange() {
    return changed.get() && changed.getAndSet(false);
  }
}
