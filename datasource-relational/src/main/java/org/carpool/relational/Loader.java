package org.carpool.relational;

import java.io.IOException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.carpool.api.CarpoolException;
import org.carpool.api.source.SourceConfig;
import org.carpool.tabular.Reloading;
import org.carpool.tabular.TableFiles;
import org.carpool.tabular.TableOptions;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps a database's tables equal to the files under {@code load}. */
final class Loader {
  private static final Logger LOG = LoggerFactory.getLogger(Loader.class);

  /** Raise it when the same rows would be stored differently. */
  private static final int FORMAT = 1;

  private static final long RETRY_NANOS = Duration.ofSeconds(10).toNanos();

  private final Path path;
  private final SourceConfig config;
  private final TableOptions options;
  private final Indexes indexes;
  private final Database database;
  private final Store store;
  private final Map<Path, Reloading<Object>> watched = new HashMap<>();
  private Map<String, Version> seen = Map.of();
  private Map<String, Version> handled = new HashMap<>();
  private long pausedUntil = System.nanoTime();
  private String complaint = "";

  /** A file, with an object that is another one after each change. */
  private record Version(Path file, Object token) {}

  Loader(Path path, SourceConfig config, Indexes indexes, Database database, Store store) {
    this.path = path;
    this.config = config;
    this.options = TableOptions.of(config);
    this.indexes = indexes;
    this.database = database;
    this.store = store;
  }

  /** Loads what is not up to date. If one file fails, no table changes. */
  synchronized void loadAll() throws IOException, SQLException {
    seen = versions();
    store.keepOnly(seen.keySet());
    database.catalogue().refresh();
    Set<String> tables = new TreeSet<>(seen.keySet());
    database.catalogue().all().forEach(table -> tables.add(table.name()));
    indexes.checkTables(tables);
    load(seen);
    handled = new HashMap<>(seen);
    sweep();
  }

  /** Loads each file that has changed and then stayed the same since the last look. */
  synchronized void watch() {
    if (System.nanoTime() - pausedUntil < 0) {
      return;
    }
    try {
      sweep();
      Map<String, Version> before = seen;
      seen = versions();
      if (handled.keySet().removeIf(name -> !seen.containsKey(name) && !before.containsKey(name))) {
        store.keepOnly(handled.keySet());
        database.catalogue().refusals().keySet().retainAll(handled.keySet());
        database.catalogue().refresh();
      }
      for (Map.Entry<String, Version> file : seen.entrySet()) {
        Version version = file.getValue();
        if (version.equals(before.get(file.getKey()))
            && !version.equals(handled.get(file.getKey()))) {
          reload(file.getKey(), version);
        }
      }
    } catch (IOException | CarpoolException e) {
      complain(String.valueOf(e.getMessage()));
    } catch (SQLException e) {
      pausedUntil = System.nanoTime() + RETRY_NANOS;
      complain(database.explain(e).getMessage());
    }
  }

  /** A bad file is tried again when it changes; after a failure of the database, a little later. */
  private void reload(String name, Version version) throws IOException, SQLException {
    handled.put(name, version);
    database.catalogue().refusals().remove(name);
    store.keepOnly(handled.keySet());
    try {
      load(Map.of(name, version));
      complaint = "";
    } catch (CarpoolException e) {
      database.catalogue().refusals().put(name, e.getMessage());
      throw e;
    } catch (SQLException e) {
      database.catalogue().refusals().put(name, String.valueOf(e.getMessage()));
      if (!String.valueOf(e.getSQLState()).matches("2[23].*|42.*|54.*|XSCB6")) {
        handled.put(name, new Version(version.file, new Object()));
      }
      throw e;
    }
  }

  private void complain(String reason) {
    if (!reason.equals(complaint) && !database.background().isStopped()) {
      complaint = reason;
      LOG.warn("{} keeps its earlier tables: {}", config.name(), reason);
      config.progress("keeping the earlier tables: " + reason);
    }
  }

  private Map<String, Version> versions() throws IOException {
    Map<String, Path> files = TableFiles.list(path);
    watched.keySet().retainAll(Set.copyOf(files.values()));
    Map<String, Version> versions = new TreeMap<>();
    for (Map.Entry<String, Path> file : files.entrySet()) {
      Reloading<Object> token =
          watched.computeIfAbsent(file.getValue(), at -> new Reloading<>(at, any -> new Object()));
      versions.put(file.getKey(), new Version(file.getValue(), token.current()));
    }
    return versions;
  }

  private void load(Map<String, Version> files) throws IOException, SQLException {
    List<Upload> uploads = new ArrayList<>();
    for (Map.Entry<String, Version> entry : files.entrySet()) {
      String name = entry.getKey();
      Path file = entry.getValue().file;
      String remark =
          "%s, format %d, content %s, indexes %s"
              .formatted(
                  Upload.MARK,
                  FORMAT,
                  TableFiles.fingerprint(file, options),
                  indexes.columnsOf(name));
      Table known = database.catalogue().find(name);
      if (known == null || !known.name().equals(name) || !known.remark().equals(remark)) {
        config.progress("loading " + name + " from " + file.getFileName());
        org.carpool.tabular.Table table = org.carpool.tabular.Table.open(file, options);
        Set<Integer> indexed = indexes.positions(name, table.schema());
        uploads.add(
            new Upload(
                name, table, remark, indexed, config::progress, database.background()::isStopped));
      }
    }
    if (!uploads.isEmpty()) {
      try (Connection connection = database.connect()) {
        store.replace(connection, uploads);
      } catch (SQLException e) {
        String names = uploads.stream().map(Upload::name).collect(Collectors.joining(", "));
        throw new SQLException("loading " + names + ": " + database.message(e), e.getSQLState());
      }
      database.catalogue().refresh();
      for (Upload upload : uploads) {
        config.progress(
            String.format(
                Locale.ROOT, "loaded %s: %,d rows", upload.name(), upload.file().rowCount()));
      }
    }
  }

  private void sweep() throws SQLException {
    if (store.needsSweeping()) {
      try (Connection connection = database.connect()) {
        store.sweep(connection);
      }
    }
  }
}
