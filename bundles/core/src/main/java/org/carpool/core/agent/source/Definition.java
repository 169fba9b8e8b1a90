package org.carpool.core.agent.source;

import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import org.carpool.api.CarpoolException;
import org.carpool.api.Names;
import org.carpool.api.source.SourceConfig;
import org.carpool.core.agent.config.ConfigText;
import org.jspecify.annotations.Nullable;

/**
 * One reading of a source's configuration. Another reading opens the source anew, even if it is the
 * same, so these are compared by identity.
 */
public final class Definition {
  private static final Pattern NAME = Pattern.compile("[\\p{L}\\p{Nd}_][\\p{L}\\p{Nd}_-]*");
  private static final Set<String> RESERVED = Set.of("ag", "self");

  final String kind;
  final String name;
  private final Map<String, String> entries;
  private final @Nullable String fault;

  private Definition(
      String kind, String name, Map<String, String> entries, @Nullable String fault) {
    this.kind = kind;
    this.name = name;
    this.entries = entries;
    this.fault = fault;
  }

  /** A configuration, with {@code ${env:NAME}} still in its values. */
  public static Definition of(String kind, String name, Map<String, String> entries) {
    return new Definition(kind, name, new TreeMap<>(entries), null);
  }

  /** A configuration that could not be read. */
  public static Definition unreadable(String kind, String name, String reason) {
    return new Definition(kind, name, Map.of(), reason);
  }

  String file() {
    return "etc/carpool." + kind + "-" + name + ".cfg";
  }

  /** Why no request could name the source, if that is so. */
  Optional<String> unusableName() {
    if (RESERVED.contains(name)) {
      return Optional.of("%s: the name \"%s\" is Carpool's own".formatted(file(), name));
    } else if (!NAME.matcher(name).matches()) {
      return Optional.of(
          file() + ": a source's name has only letters, digits, underscores and hyphens");
    }
    return Optional.empty();
  }

  /**
   * The settings to open the source with.
   *
   * @throws CarpoolException if the file could not be read, or has a key that the kind lacks
   */
  Map<String, String> settings(Set<String> keysOfKind) {
    if (fault != null) {
      throw CarpoolException.badArgument(fault);
    }
    Set<String> keys = new HashSet<>(keysOfKind);
    keys.add(SourceConfig.MAX_CONCURRENT_CALLS);
    keys.add(SourceConfig.MAX_CALLS_PER_SECOND);
    for (String key : entries.keySet()) {
      if (!keys.contains(key)) {
        throw CarpoolException.badArgument(Names.unknown(key, keys, "key"));
      }
    }
    return ConfigText.expand(entries, System.getenv());
  }
}
