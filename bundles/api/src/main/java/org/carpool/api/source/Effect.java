package org.carpool.api.source;

import java.util.List;
import org.osgi.annotation.versioning.ConsumerType;

/** A code call that writes. The engine never widens, repeats or speculates on one. */
@ConsumerType
public non-sealed interface Effect extends CodeCall {
  /** What the call writes to, such as a file. Calls on equal targets run in request order. */
  Object target(Arguments arguments);

  /** Whether making a call twice is the same as making it once. If so, identical ones run once. */
  default boolean idempotent() {
    return false;
  }

  /**
   * Applies calls on one target, in order, and emits each one's result. Their requests are answered
   * after this returns, so a file can be written once for them all. Report a call's own fault with
   * {@link Call#fail}; throwing fails every call.
   */
  void apply(List<Call> calls) throws Exception;
}
