package org.carpool.core.agent.watch;

import java.time.Duration;
import java.util.Map;
import java.util.regex.Pattern;
import org.carpool.api.CarpoolException;
import org.carpool.api.agent.Request;
import org.jspecify.annotations.Nullable;

/**
 * What a watch asks, and how often.
 *
 * @param admin whether the admin token made it, so that it may always run effects
 */
public record WatchDefinition(
    String name,
    String query,
    Map<String, @Nullable Object> parameters,
    long everyMs,
    boolean admin) {

  /** The interval of a watch that names none. */
  public static final long DEFAULT_EVERY_MS = 1000;

  private static final long MIN_EVERY_MS = 10;
  private static final long MAX_EVERY_MS = Duration.ofDays(366).toMillis();

  /** Leaves out what could not stand in the path of a route. */
  private static final Pattern NAME =
      Pattern.compile("(?!\\.\\.?$)[^/\\\\%;\\p{Cc}\\p{Cs}]{1,128}");

  /** Throws a {@link CarpoolException} if the name or the interval is not allowed. */
  public WatchDefinition {
    if (!NAME.matcher(name).matches()) {
      throw CarpoolException.badArgument(
          "a watch's name has 1 to 128 characters, none of them /, \\, % or ;");
    } else if (everyMs < MIN_EVERY_MS || everyMs > MAX_EVERY_MS) {
      throw CarpoolException.badArgument(
          "every_ms is from %s to %s, not %s".formatted(MIN_EVERY_MS, MAX_EVERY_MS, everyMs));
    }
  }

  Request request(boolean queryTokenHasEffects) {
    Request request = Request.of(query).withParameters(parameters);
    return admin || queryTokenHasEffects ? request : request.withoutEffects();
  }
}
