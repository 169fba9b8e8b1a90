package org.carpool.api;

import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;

/**
 * A failure whose message is written for users: what is wrong, where, and what to do about it. Any
 * other exception that a source throws is reported as {@link ErrorCode#SOURCE_FAILED}.
 */
public final class CarpoolException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  private final ErrorCode code;

  public CarpoolException(ErrorCode code, String message) {
    this(code, message, null);
  }

  public CarpoolException(ErrorCode code, String message, @Nullable Throwable cause) {
    super(message, cause);
    this.code = code;
  }

  public static CarpoolException badArgument(String message) {
    return new CarpoolException(ErrorCode.BAD_ARGUMENT, message);
  }

  public ErrorCode code() {
    return code;
  }

  @Override
  public String getMessage() {
    return requireNonNull(super.getMessage());
  }
}
