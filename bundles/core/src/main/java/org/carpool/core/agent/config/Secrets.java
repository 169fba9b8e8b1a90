package org.carpool.core.agent.config;

import java.nio.file.AccessDeniedException;
import java.nio.file.NoSuchFileException;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.logging.Formatter;
import java.util.logging.Handler;
import java.util.logging.LogRecord;
import java.util.regex.Pattern;

/** The passwords and tokens that the agent has seen. Drivers like to quote them in their errors. */
public final class Secrets {
  private static final String MASK = "***";
  private static final int MIN_LENGTH = 4;
  private static final Pattern SECRET_KEY =
      Pattern.compile("(?i)password|passwd|passphrase|secret|token|credential|api.?key");
  private static final Pattern IN_URL =
      Pattern.compile(
          "(?i)((?:password|pwd|secret|token|api.?key)=|://[^\\s/:@]{1,200}:(?=[^\\s/@]{1,200}@))"
              + "[^\\s&;@\"]+");

  private final Map<String, Pattern> known = new ConcurrentHashMap<>();

  /** Remembers the values of keys with names such as {@code password}. */
  public void learn(Map<String, String> settings) {
    settings.forEach(
        (key, value) -> {
          if (SECRET_KEY.matcher(key).find()) {
            learn(value.strip());
          }
        });
  }

  public void learn(String secret) {
    if (secret.length() >= MIN_LENGTH) {
      known.put(
          secret, Pattern.compile("(?<!\\p{Alnum})" + Pattern.quote(secret) + "(?!\\p{Alnum})"));
    }
  }

  /** The text without known secrets, and without the passwords in URLs. */
  public String mask(String text) {
    String masked = text;
    for (Pattern secret : known.values()) {
      masked = secret.matcher(masked).replaceAll(MASK);
    }
    return IN_URL.matcher(masked).replaceAll("$1" + MASK);
  }

  /** What users are told of a fault. */
  public String reason(Throwable fault) {
    String message = fault.getMessage();
    if (fault instanceof NoSuchFileException) {
      message += " does not exist";
    } else if (fault instanceof AccessDeniedException) {
      message += ": permission denied";
    } else if (message == null || message.isBlank() || fault instanceof Error) {
      message = fault.getCause() == null ? fault.toString() : fault + ": " + fault.getCause();
    }
    return mask(message);
  }

  /** Masks all that the process logs from now on. */
  public void guardLog() {
    for (Handler handler : java.util.logging.Logger.getLogger("").getHandlers()) {
      Formatter plain = handler.getFormatter();
      if (plain != null) {
        handler.setFormatter(
            new Formatter() {
              @Override
              public String format(LogRecord entry) {
                return mask(plain.format(entry));
              }
            });
      }
    }
  }
}
