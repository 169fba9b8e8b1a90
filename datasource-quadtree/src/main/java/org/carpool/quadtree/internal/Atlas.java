package org.carpool.quadtree.internal;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.carpool.api.CarpoolException;
import org.carpool.api.ErrorCode;
import org.carpool.api.Names;
import org.carpool.api.source.SourceConfig;
import org.carpool.tabular.Reloading;
import org.carpool.tabular.TableFiles;
import org.carpool.tabular.TableOptions;
import org.jspecify.annotations.Nullable;

/** A source's maps. It follows their files as they come, change and go. */
final class Atlas {
  private final SourceConfig config;
  private final TableOptions options;
  private final Map<Path, Reloading<PointMap>> byFile = new ConcurrentHashMap<>();
  private final Reloading<Map<String, Reloading<PointMap>>> byName;

  /** The latest listing, which planning takes on trust. A read looks at the folder again. */
  private volatile Map<String, Reloading<PointMap>> listed = Map.of();

  /** Loads every map, so that a bad file shows at once. */
  Atlas(SourceConfig config) throws IOException {
    this.config = config;
    options = TableOptions.of(config);
    config.require("load");
    byName = new Reloading<>(config.path("load").orElseThrow(), this::list);
    byName.current().values().forEach(Reloading::current);
  }

  private Map<String, Reloading<PointMap>> list(Path fileOrFolder) throws IOException {
    Map<String, Path> files = TableFiles.list(fileOrFolder);
    byFile.keySet().retainAll(Set.copyOf(files.values()));
    Map<String, Reloading<PointMap>> maps = new LinkedHashMap<>();
    files.forEach(
        (name, file) ->
            maps.put(
                name, byFile.computeIfAbsent(file, path -> new Reloading<>(path, this::load))));
    listed = maps;
    return maps;
  }

  private PointMap load(Path file) throws IOException {
    return PointMap.load(file, config, options);
  }

  Set<String> names() {
    return byName.current().keySet();
  }

  /** The name of the map that a request means. */
  String resolve(String name) {
    return recentOrNull(name) != null
        ? name
        : Names.resolve(name, names(), "map", ErrorCode.BAD_ARGUMENT);
  }

  /** The map for planning, which may be a moment old. */
  PointMap recent(String name) {
    PointMap map = recentOrNull(name);
    return map == null ? current(name) : map;
  }

  /** Null if the listing has no such map, or may be outdated. */
  private @Nullable PointMap recentOrNull(String name) {
    Reloading<PointMap> map = listed.get(name);
    try {
      return map == null ? null : map.recent();
    } catch (CarpoolException e) {
      return null;
    }
  }

  /** The map as its file is now. */
  PointMap current(String name) {
    Map<String, Reloading<PointMap>> maps = byName.current();
    return requireNonNull(
            maps.get(Names.resolve(name, maps.keySet(), "map", ErrorCode.BAD_ARGUMENT)))
        .current();
  }
}
