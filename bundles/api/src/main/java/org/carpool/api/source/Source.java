package org.carpool.api.source;

import java.util.List;
import org.osgi.annotation.versioning.ConsumerType;

/** An open source. All its methods, and those of its calls, are used by many threads at once. */
@ConsumerType
public interface Source {
  /** The code calls, each with a name of its own. Read once, when the source is opened. */
  List<CodeCall> calls();

  /**
   * What is true of the calls in every state, in the invariant language, with {@code self} for this
   * source. Invariants speak of canonical arguments. A false one gives wrong answers.
   */
  default String invariants() {
    return "";
  }

  /** Throws if the source cannot answer now. It is asked after a failure, until it recovers. */
  default void checkHealth() throws Exception {}

  /** Frees all that the source holds, threads too. Called once, after its last call. */
  default void close() throws Exception {}
}
