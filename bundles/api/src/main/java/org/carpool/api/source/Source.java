package org.carpool.api.source;

import java.util.List;
import java.util.Optional;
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

  /**
   * What an operator should know although the source answers, such as that a changed file could not
   * be loaded. It is shown with the source's state, and has to be quick.
   */
  default Optional<String> warning() {
    return Optional.empty();
  }

  /** Frees all that the source holds, threads too. Called once, after its last call. */
  default void close() throws Exception {}
}
