package org.carpool.core.agent.config;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.carpool.api.CarpoolException;
import org.carpool.core.syntax.Invariant;
import org.carpool.core.syntax.InvariantParser;
import org.carpool.tabular.TextFiles;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Reads the files in {@code etc/}. A file that cannot be read leaves its earlier content in use.
 */
public final class EtcFolder {
  /** The file with the agent's own settings. */
  public static final String AGENT_FILE = "carpool.agent.cfg";

  private static final Logger LOG = LoggerFactory.getLogger(EtcFolder.class);
  private static final long MAX_BYTES = 1 << 20;
  private static final Pattern SOURCE = Pattern.compile("carpool\\.([^.-]+)-(.+)\\.cfg");

  /** Takes what the files say. A null is a file that has gone. Each method may refuse its input. */
  public interface Listener {
    void settings(Map<String, String> entries);

    void source(String kind, String name, @Nullable Map<String, String> entries) throws IOException;

    /** The source's file is there, but cannot be read. */
    void unreadableSource(String kind, String name, String reason);

    /** The configuration of another bundle. */
    void configuration(String pid, @Nullable Map<String, String> entries) throws IOException;

    void invariants(String file, @Nullable List<Invariant> invariants);
  }

  private final Path folder;
  private final Listener listener;
  private final Secrets secrets;
  private final Map<String, String> inUse = new HashMap<>();
  private final Map<String, String> problems = new java.util.concurrent.ConcurrentSkipListMap<>();

  public EtcFolder(Path folder, Listener listener, Secrets secrets) {
    this.folder = folder;
    this.listener = listener;
    this.secrets = secrets;
  }

  /** Reads every file. */
  public void readAll() throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      files.sorted().forEach(file -> read(file.getFileName().toString(), false));
    }
  }

  /**
   * Reads a file that has come, changed or gone.
   *
   * @param touched whether it counts as changed even with the same content, which reopens a source
   */
  public synchronized void read(String name, boolean touched) {
    if (name.startsWith(".") || !name.matches("(?i).*\\.(cfg|inv)(\\.txt)?")) {
      return;
    }
    Path file = folder.resolve(name);
    problems.remove(name);
    try {
      if (!Files.exists(file, java.nio.file.LinkOption.NOFOLLOW_LINKS)) {
        inUse.remove(name);
        hand(name, null);
        return;
      }
      String text = text(file);
      if (text.isBlank() && name.endsWith(".cfg") && !inUse.getOrDefault(name, "").isBlank()) {
        // An editor or a copy that was cut short leaves this behind.
        throw CarpoolException.badArgument("it is empty. To mean that, write a # comment in it");
      } else if (touched || !text.equals(inUse.get(name))) {
        hand(name, text);
        inUse.put(name, text);
      }
    } catch (IOException | RuntimeException e) {
      refuse(name, secrets.reason(e));
    }
  }

  private static String text(Path file) throws IOException {
    if (Files.size(file) > MAX_BYTES) {
      throw CarpoolException.badArgument("it is larger than 1 MB");
    }
    return TextFiles.decode(Files.readAllBytes(file), "etc/" + file.getFileName());
  }

  private void hand(String name, @Nullable String text) throws IOException {
    Matcher source = SOURCE.matcher(name);
    if (name.endsWith(".inv")) {
      listener.invariants(name, text == null ? null : InvariantParser.parse(text, "etc/" + name));
    } else if (source.matches()) {
      listener.source(
          source.group(1), source.group(2), text == null ? null : ConfigText.parse(text));
    } else if (name.equals(AGENT_FILE)) {
      listener.settings(text == null ? Map.of() : expanded(text));
    } else if (name.endsWith(".cfg") && !name.toLowerCase(Locale.ROOT).startsWith("carpool")) {
      listener.configuration(
          name.replaceFirst("\\.cfg$", ""), text == null ? null : expanded(text));
    } else if (text != null) {
      throw CarpoolException.badArgument(
          "it is not read under this name. Name it carpool.KIND-NAME.cfg, %s or NAME.inv"
              .formatted(AGENT_FILE));
    }
  }

  private Map<String, String> expanded(String text) {
    Map<String, String> entries = ConfigText.expand(ConfigText.parse(text), System.getenv());
    secrets.learn(entries);
    return entries;
  }

  private void refuse(String name, String reason) {
    Matcher source = SOURCE.matcher(name);
    if (source.matches()) {
      listener.unreadableSource(source.group(1), source.group(2), reason);
      return;
    }
    String problem =
        (reason.startsWith("etc/" + name) ? reason : "etc/" + name + ": " + reason)
            + (inUse.containsKey(name) ? " (its earlier content stays in use)" : "");
    LOG.warn("{}", problem);
    problems.put(name, problem);
  }

  /** Why files are not in use, by their names. A source's reason is in its own status. */
  public Map<String, String> problems() {
    return Collections.unmodifiableMap(problems);
  }
}
