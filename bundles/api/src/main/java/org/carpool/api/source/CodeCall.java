package org.carpool.api.source;

import java.util.Optional;
import org.carpool.api.Schema;
import org.osgi.annotation.versioning.ConsumerType;

/** A function that requests can call. Implement {@link Read} or {@link Effect}. */
@ConsumerType
public sealed interface CodeCall permits Read, Effect {
  Signature signature();

  /**
   * Resolves names and converts values to the source's own types, so that two spellings of a call
   * become equal and arguments order as the source orders them. Every other method gets what this
   * one returned. It runs for each request, so it has to be quick, and must not change arguments
   * that are already canonical.
   *
   * @param arguments already converted to the types in the signature
   * @throws org.carpool.api.CarpoolException {@code bad_argument} if they make no sense
   */
  default Arguments canonical(Arguments arguments) {
    return arguments;
  }

  /**
   * The schema of every row that the call emits, if that is known beforehand. With it, a misspelt
   * field is an error even when there are no rows, and the call gets {@link Hints}.
   */
  default Optional<Schema> schema(Arguments arguments) {
    return Optional.empty();
  }
}
