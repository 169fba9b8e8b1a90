package org.carpool.core.agent.front;

import com.google.gson.JsonObject;
import org.osgi.annotation.versioning.ProviderType;

/** A batch's merged plan. */
@ProviderType
public interface Plan {
  String text();

  JsonObject json();

  /** The plan in Graphviz's language. */
  String dot();

  /** Whether some request cannot run; the plan says why. */
  boolean hasFailures();
}
