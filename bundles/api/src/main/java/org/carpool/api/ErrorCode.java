package org.carpool.api;

import java.util.Locale;

/** Why a request failed. Users see the lower-case name. */
public enum ErrorCode {
  SYNTAX,
  /** The request has a variable that nothing binds. */
  UNSAFE,
  UNKNOWN_SOURCE,
  UNKNOWN_FUNCTION,
  /** An argument is missing or wrong; an unknown table or column too. */
  BAD_ARGUMENT,
  /** A path names a field that the record lacks. */
  UNKNOWN_FIELD,
  TYPE_MISMATCH,
  SOURCE_FAILED,
  TIMEOUT,
  TOO_LARGE,
  OVERLOADED,
  UNAUTHORIZED;

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
