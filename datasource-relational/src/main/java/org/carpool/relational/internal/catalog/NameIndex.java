package org.carpool.relational.internal.catalog;

import static java.util.Objects.requireNonNull;

import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.carpool.api.ErrorCode;
import org.carpool.api.Names;
import org.jspecify.annotations.Nullable;

/** Things by name, found quickly in any letter case. */
public final class NameIndex<T> {
  private final Map<String, T> exact = new LinkedHashMap<>();
  private final Map<String, Optional<T>> folded = new HashMap<>();

  public NameIndex(Collection<T> things, Function<T, String> name) {
    for (T thing : things) {
      exact.put(name.apply(thing), thing);
      folded.merge(fold(name.apply(thing)), Optional.of(thing), (one, other) -> Optional.empty());
    }
  }

  static String fold(String name) {
    return name.toLowerCase(Locale.ROOT);
  }

  /** Null unless a name is spelled just so. */
  @Nullable T exact(String name) {
    return exact.get(name);
  }

  /** Null if no name matches, or several do. */
  public @Nullable T find(String name) {
    T thing = exact.get(name);
    return thing != null ? thing : folded.getOrDefault(fold(name), Optional.empty()).orElse(null);
  }

  /** Like {@link #find}, but with an error that suggests the nearest name. */
  public T get(String name, String kind) {
    T thing = find(name);
    return thing != null
        ? thing
        : requireNonNull(
            exact.get(Names.resolve(name, exact.keySet(), kind, ErrorCode.BAD_ARGUMENT)));
  }

  public Collection<T> all() {
    return exact.values();
  }
}
