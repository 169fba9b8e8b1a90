package org.carpool.core.syntax;

import org.carpool.api.CarpoolException;
import org.carpool.api.ErrorCode;

/** What is wrong with a request, and where in its text. It has no stack trace: it is no bug. */
public final class Fault extends RuntimeException {
  private static final long serialVersionUID = 1L;

  private final ErrorCode code;
  private final Position position;
  private final String reason;

  public Fault(ErrorCode code, Position position, String reason) {
    super(position + ": " + reason, null, false, false);
    this.code = code;
    this.position = position;
    this.reason = reason;
  }

  public static Fault at(Position position, CarpoolException cause) {
    return new Fault(cause.code(), position, cause.getMessage());
  }

  public ErrorCode code() {
    return code;
  }

  /** The message, for a request that starts at the given place of a longer text. */
  public String describe(int firstLine, int firstColumn) {
    return position.within(firstLine, firstColumn) + ": " + reason;
  }
}
