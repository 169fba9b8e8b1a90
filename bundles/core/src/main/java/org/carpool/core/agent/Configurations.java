package org.carpool.core.agent;

import java.io.IOException;
import java.util.Dictionary;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.carpool.core.agent.source.Definition;
import org.carpool.core.agent.source.Sources;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Constants;
import org.osgi.framework.FrameworkUtil;
import org.osgi.framework.InvalidSyntaxException;
import org.osgi.service.cm.Configuration;
import org.osgi.service.cm.ConfigurationAdmin;
import org.osgi.service.cm.ConfigurationEvent;
import org.osgi.service.cm.SynchronousConfigurationListener;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Puts configurations into Config Admin, and defines a source for each factory configuration {@code
 * carpool.KIND~NAME} there, whoever made it.
 */
final class Configurations implements SynchronousConfigurationListener {
  private static final Logger LOG = LoggerFactory.getLogger(Configurations.class);
  private static final Pattern SOURCE = Pattern.compile("carpool\\.([^.~]+)~(.+)");
  private static final Set<String> OWN_KEYS =
      Set.of(Constants.SERVICE_PID, ConfigurationAdmin.SERVICE_FACTORYPID);

  /** Lets any bundle have a configuration. */
  private static final String ANYWHERE = "?";

  private final ConfigurationAdmin admin;
  private final Sources sources;

  Configurations(ConfigurationAdmin admin, Sources sources) {
    this.admin = admin;
    this.sources = sources;
  }

  /** Defines the sources that were configured before this listened. */
  void readAll() throws IOException, InvalidSyntaxException {
    Configuration[] all = admin.listConfigurations("(service.factoryPid=carpool.*)");
    for (Configuration configuration : all == null ? new Configuration[0] : all) {
      read(configuration.getPid(), configuration.getProperties());
    }
  }

  /**
   * Updates or deletes a configuration.
   *
   * @param name a PID, or a factory's PID and a name with a hyphen between them
   */
  void put(String name, @Nullable Map<String, String> entries) throws IOException {
    String[] parts = name.split("[-~]", 2);
    Configuration configuration =
        parts.length == 1
            ? admin.getConfiguration(name, ANYWHERE)
            : admin.getFactoryConfiguration(parts[0], parts[1], ANYWHERE);
    if (entries == null) {
      configuration.delete();
    } else {
      configuration.update(FrameworkUtil.asDictionary(entries));
    }
  }

  @Override
  public void configurationEvent(ConfigurationEvent event) {
    try {
      if (event.getType() == ConfigurationEvent.CM_DELETED) {
        read(event.getPid(), null);
      } else if (event.getType() == ConfigurationEvent.CM_UPDATED
          && SOURCE.matcher(event.getPid()).matches()) {
        read(event.getPid(), admin.getConfiguration(event.getPid(), ANYWHERE).getProperties());
      }
    } catch (IOException e) {
      LOG.error("The configuration {} cannot be read", event.getPid(), e);
    }
  }

  private void read(String pid, @Nullable Dictionary<String, Object> properties) {
    Matcher source = SOURCE.matcher(pid);
    if (!source.matches()) {
      return;
    } else if (properties == null) {
      sources.undefine(source.group(1), source.group(2));
      return;
    }
    Map<String, String> entries = new HashMap<>();
    FrameworkUtil.asMap(properties).forEach((key, value) -> entries.put(key, value.toString()));
    entries.keySet().removeAll(OWN_KEYS);
    sources.define(Definition.of(source.group(1), source.group(2), entries));
  }
}
