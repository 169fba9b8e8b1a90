package org.carpool.itests.benchmark;

import java.io.IOException;
import java.io.StringReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.stream.Stream;
import org.carpool.api.agent.Request;
import org.carpool.core.syntax.Script;

/**
 * An agent folder with one relational source that loads files, one quadtree source, and a file of
 * requests for each workload.
 */
record Dataset(
    Path home, Settings relational, Settings spatial, Map<String, List<String>> workloads) {
  record Settings(String source, Map<String, String> values) {}

  static Dataset read(Path home) throws IOException {
    Map<String, List<String>> workloads = new LinkedHashMap<>();
    for (Path file : list(home, ".*[.]ccc")) {
      workloads.put(
          file.getFileName().toString().replace(".ccc", ""),
          Script.split(Files.readString(file)).stream().map(Request::text).toList());
    }
    return new Dataset(home, settings(home, "relational"), settings(home, "quadtree"), workloads);
  }

  private static List<Path> list(Path folder, String pattern) throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      return files.filter(file -> file.getFileName().toString().matches(pattern)).sorted().toList();
    }
  }

  /** The settings, with a path that holds wherever the source keeps its data. */
  private static Settings settings(Path home, String kind) throws IOException {
    String prefix = "carpool." + kind + "-";
    List<Path> files = list(home.resolve("etc"), prefix + ".*[.]cfg");
    if (files.size() != 1) {
      throw new IOException(home + " needs exactly one file etc/" + prefix + "NAME.cfg");
    }
    Properties properties = new Properties();
    properties.load(new StringReader(Files.readString(files.get(0))));
    Map<String, String> values = new HashMap<>();
    properties.forEach((key, value) -> values.put((String) key, (String) value));
    values.computeIfPresent("load", (key, path) -> home.resolve(path).toAbsolutePath().toString());
    String name = files.get(0).getFileName().toString();
    return new Settings(name.substring(prefix.length(), name.lastIndexOf('.')), values);
  }

  /** Writes the two sources' files into a folder that has tables/ and maps/. */
  static void configure(Path home, String relational, String indexes, String spatial, String axes)
      throws IOException {
    Path etc = Files.createDirectories(home.resolve("etc"));
    Files.writeString(
        etc.resolve("carpool.relational-" + relational + ".cfg"),
        "load = tables\nindex = " + indexes);
    Files.writeString(etc.resolve("carpool.quadtree-" + spatial + ".cfg"), "load = maps\n" + axes);
  }
}
