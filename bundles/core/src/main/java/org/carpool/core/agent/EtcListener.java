package org.carpool.core.agent;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.carpool.core.agent.config.EtcFolder;
import org.carpool.core.agent.source.Definition;
import org.carpool.core.agent.source.Sources;
import org.carpool.core.syntax.Invariant;
import org.jspecify.annotations.Nullable;

/** Hands what the files in {@code etc/} say to the parts that they configure. */
record EtcListener(Tuning tuning, Configurations configurations, Sources sources, Catalogs catalogs)
    implements EtcFolder.Listener {
  @Override
  public void settings(Map<String, String> entries) {
    tuning.apply(entries);
  }

  @Override
  public void source(String kind, String name, @Nullable Map<String, String> entries)
      throws IOException {
    configurations.put("carpool." + kind + "-" + name, entries);
    if (entries == null) {
      // A file that was never readable never reached Config Admin.
      sources.undefine(kind, name);
    }
  }

  @Override
  public void unreadableSource(String kind, String name, String reason) {
    sources.define(Definition.unreadable(kind, name, reason));
  }

  @Override
  public void configuration(String pid, @Nullable Map<String, String> entries) throws IOException {
    configurations.put(pid, entries);
  }

  @Override
  public void invariants(String file, @Nullable List<Invariant> invariants) {
    catalogs.invariants(file, invariants);
  }
}
