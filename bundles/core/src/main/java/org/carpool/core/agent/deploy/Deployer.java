package org.carpool.core.agent.deploy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BinaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.carpool.core.agent.source.Sources;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.BundleException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps one bundle installed for each symbolic name: the highest version that works. A replacement
 * is resolved before the working bundle is touched, and taken back if a source will not open in it.
 */
public final class Deployer {
  private static final Logger LOG = LoggerFactory.getLogger(Deployer.class);
  private static final Comparator<BundleFile> PREFERENCE =
      Comparator.comparing(BundleFile::version).thenComparingLong(BundleFile::arrival);

  private record Installed(BundleFile file, Bundle bundle) {}

  /** Why a file is not in use. One that only lacks another bundle is tried again. */
  private record Refusal(String reason, boolean isFinal) {}

  private final BundleContext context;
  private final Wiring wiring;
  private final Sources sources;
  private final Path folder;
  private final List<BundleFile> shipped = new ArrayList<>();
  private final Map<String, BundleFile> deployed = new TreeMap<>();
  private final Map<String, String> stamps = new HashMap<>();
  private final Map<String, String> unreadable = new TreeMap<>();
  private final Map<BundleFile, Refusal> refused = new HashMap<>();
  private final Map<String, Installed> installed = new TreeMap<>();
  private final Set<BundleFile> copies = new HashSet<>();
  private final Set<String> platform = new HashSet<>();
  private long arrivals;
  private volatile List<String> problems = List.of();
  private volatile boolean closed;

  public Deployer(BundleContext context, Path folder, Sources sources) {
    this.context = context;
    this.wiring = new Wiring(context);
    this.sources = sources;
    this.folder = folder;
    Arrays.stream(context.getBundles()).map(Bundle::getSymbolicName).forEach(platform::add);
  }

  /** Installs what is there at the start, and then lets the sources open. */
  public synchronized void start(@Nullable Path shippedFolder) {
    try {
      for (Path jar : shippedFolder == null ? List.<Path>of() : list(shippedFolder)) {
        shipped.add(BundleFile.shipped(jar));
      }
      list(folder).forEach(file -> read(file.getFileName().toString()));
      reconcile();
    } catch (IOException e) {
      LOG.error("The bundles cannot be listed", e);
      problems = List.of("the bundles cannot be listed: " + e);
    } finally {
      sources.release();
    }
  }

  /** The jars of a folder, oldest first. */
  private static List<Path> list(Path folder) throws IOException {
    try (Stream<Path> files = Files.isDirectory(folder) ? Files.list(folder) : Stream.empty()) {
      return files
          .filter(file -> isJar(file.getFileName().toString()))
          .sorted()
          .sorted(Comparator.comparingLong(file -> file.toFile().lastModified()))
          .toList();
    }
  }

  private static boolean isJar(String name) {
    return !name.startsWith(".") && name.toLowerCase(Locale.ROOT).endsWith(".jar");
  }

  /** Takes a file that has come, changed or gone. */
  public synchronized void changed(String name) {
    if (!closed && isJar(name) && read(name)) {
      // A file that was renamed, or swapped for another version, must not leave a gap.
      try {
        list(folder).stream()
            .map(file -> file.getFileName().toString())
            .filter(other -> !stamps.containsKey(other))
            .forEach(this::read);
      } catch (IOException e) {
        LOG.warn("The bundles cannot be listed", e);
      }
      reconcile();
      sources.release();
    }
  }

  /** Tells whether the file is not as it was last time. */
  private boolean read(String name) {
    Path file = folder.resolve(name);
    if (!Files.exists(file)) {
      unreadable.remove(name);
      deployed.remove(name);
      return stamps.remove(name) != null;
    }
    String stamp = file.toFile().length() + " " + file.toFile().lastModified();
    if (stamp.equals(stamps.put(name, stamp))) {
      return false;
    }
    try {
      Path copy = context.getDataFile(++arrivals + ".jar").toPath();
      BundleFile bundle = BundleFile.deployed(file, copy, arrivals);
      copies.add(bundle);
      deployed.put(name, bundle);
      unreadable.remove(name);
      if (platform.contains(bundle.symbolicName())) {
        refuse(bundle, bundle.symbolicName() + " is part of Carpool, and cannot be replaced", true);
      }
    } catch (IOException e) {
      LOG.warn("deploy/{}: {}", name, e.getMessage());
      unreadable.put(name, "deploy/" + name + ": " + e.getMessage());
    }
    return true;
  }

  private void reconcile() {
    try {
      installed.values().removeIf(entry -> entry.bundle.getState() == Bundle.UNINSTALLED);
      retryUnresolved();
      while (!closed && (addMissing() || changeOne())) {
        LOG.debug("The installed bundles are now {}", installed.keySet());
      }
      for (Installed entry : installed.values()) {
        // One that lost a library starts again when the library is back.
        if (entry.bundle.getState() == Bundle.INSTALLED
            && wiring.resolve(entry.bundle, null).isEmpty()) {
          Wiring.start(entry.bundle);
        }
      }
      discardCopies();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } catch (BundleException | IOException | RuntimeException e) {
      LOG.error("The bundles could not be brought up to date", e);
    }
    problems = listProblems();
  }

  private void retryUnresolved() {
    refused.values().removeIf(refusal -> !refusal.isFinal);
  }

  /** The file that should be installed under each symbolic name. */
  private Map<String, BundleFile> wanted() {
    // A working bundle stays when its file is overwritten with one that does not work.
    Stream<BundleFile> overwritten =
        installed.values().stream()
            .map(Installed::file)
            .filter(
                file -> file.origin() != null && refused.containsKey(deployed.get(file.origin())));
    return Stream.of(shipped.stream(), deployed.values().stream(), overwritten)
        .flatMap(files -> files)
        .filter(file -> !refused.containsKey(file))
        .collect(
            Collectors.toMap(
                BundleFile::symbolicName,
                file -> file,
                BinaryOperator.maxBy(PREFERENCE),
                TreeMap::new));
  }

  /** Installs all new bundles before it starts any, since they may need each other. */
  private boolean addMissing() throws BundleException, InterruptedException {
    List<BundleFile> missing =
        wanted().values().stream()
            .filter(file -> !installed.containsKey(file.symbolicName()))
            .toList();
    List<Installed> added = new ArrayList<>();
    missing.forEach(file -> install(file).ifPresent(added::add));
    boolean anyStarted = false;
    for (Installed entry : added) {
      if (resolve(entry, null) && start(entry)) {
        installed.put(entry.file.symbolicName(), entry);
        anyStarted = true;
      } else {
        wiring.remove(entry.bundle);
      }
    }
    if (anyStarted) {
      retryUnresolved();
    }
    return !missing.isEmpty();
  }

  private boolean changeOne() throws BundleException, InterruptedException {
    Map<String, BundleFile> wanted = wanted();
    for (Installed entry : installed.values()) {
      BundleFile file = wanted.get(entry.file.symbolicName());
      if (file == null) {
        LOG.info("Removing {}", entry.file);
        installed.remove(entry.file.symbolicName());
        wiring.remove(entry.bundle);
        return true;
      } else if (!file.equals(entry.file)) {
        replace(entry, file);
        return true;
      }
    }
    return false;
  }

  private void replace(Installed old, BundleFile file)
      throws BundleException, InterruptedException {
    Installed next = install(file).orElse(null);
    if (next == null) {
      return;
    } else if (!resolve(next, old.bundle)) {
      wiring.remove(next.bundle);
      return;
    }
    try {
      boolean started = swap(old, next);
      Optional<String> fault = started ? sources.awaitTrial() : Optional.empty();
      if (old.file.origin() != null && !deployed.containsKey(old.file.origin())) {
        // The old one was taken out of deploy/, so there is nothing to go back to.
        return;
      }
      fault.ifPresent(reason -> refuse(file, "a source did not open with it: " + reason, true));
      if (started && fault.isEmpty()) {
        retryUnresolved();
      } else if (!closed) {
        swap(next, new Installed(old.file, context.installBundle(old.file.location())));
      }
    } finally {
      sources.endTrial();
    }
  }

  /** The old bundle stops first: two copies of an embedded database cannot share its files. */
  private boolean swap(Installed old, Installed next) throws BundleException, InterruptedException {
    LOG.info("Replacing {} {} with {}", old.file.symbolicName(), old.file.version(), next.file);
    sources.hold(wiring.dependants(old.bundle));
    try {
      installed.put(next.file.symbolicName(), next);
      wiring.remove(old.bundle);
      return start(next);
    } finally {
      sources.release();
    }
  }

  private Optional<Installed> install(BundleFile file) {
    try {
      return Optional.of(new Installed(file, context.installBundle(file.location())));
    } catch (BundleException e) {
      refuse(file, "it is no valid bundle: " + e.getMessage(), true);
      return Optional.empty();
    }
  }

  private boolean resolve(Installed entry, @Nullable Bundle replaced) {
    Optional<String> fault = wiring.resolve(entry.bundle, replaced);
    fault.ifPresent(reason -> refuse(entry.file, reason, false));
    return fault.isEmpty();
  }

  private boolean start(Installed entry) {
    Optional<String> fault = Wiring.start(entry.bundle);
    fault.ifPresentOrElse(
        reason -> refuse(entry.file, reason, true),
        () -> LOG.info("Started {} {}", entry.file.symbolicName(), entry.file.version()));
    return fault.isEmpty();
  }

  private void refuse(BundleFile file, String reason, boolean isFinal) {
    LOG.warn("{} is not in use: {}", file, reason);
    refused.put(file, new Refusal(reason, isFinal));
  }

  private void discardCopies() throws IOException {
    Set<BundleFile> unused = new HashSet<>(copies);
    deployed.values().forEach(unused::remove);
    installed.values().forEach(entry -> unused.remove(entry.file));
    for (BundleFile file : unused) {
      Files.deleteIfExists(file.jar());
      copies.remove(file);
      refused.remove(file);
    }
  }

  private List<String> listProblems() {
    List<String> all = new ArrayList<>(unreadable.values());
    for (BundleFile file : Stream.concat(shipped.stream(), deployed.values().stream()).toList()) {
      Refusal refusal = refused.get(file);
      Installed rival = installed.get(file.symbolicName());
      if (refusal != null) {
        all.add(file + ": " + refusal.reason + (rival == null ? "" : " (the working one stays)"));
      } else if (rival != null && rival.file.equals(file)) {
        if (rival.bundle.getState() == Bundle.INSTALLED) {
          wiring.resolve(rival.bundle, null).ifPresent(reason -> all.add(file + ": " + reason));
        }
      } else if (rival != null && file.origin() != null) {
        all.add(
            "%s: its version is %s, and %s is in use, with %s"
                .formatted(file, file.version(), rival.file, rival.file.version()));
      }
    }
    return List.copyOf(all);
  }

  /** Why jars are not in use. */
  public List<String> problems() {
    return problems;
  }

  /** Takes no further change. */
  public void close() {
    closed = true;
  }
}
