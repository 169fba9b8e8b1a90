package org.carpool.relational;

import java.sql.Driver;
import java.util.ArrayList;
import java.util.List;
import java.util.ServiceLoader;
import java.util.Set;
import org.carpool.api.source.Source;
import org.carpool.api.source.SourceConfig;
import org.carpool.api.source.SourceKind;
import org.carpool.tabular.TableOptions;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.BundleContext;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;

/** The kind {@code relational}: embedded Derby, or any JDBC database. */
@Component(immediate = true)
public final class RelationalKind implements SourceKind {
  private final Drivers drivers = new Drivers(this::candidates);
  private final @Nullable BundleDrivers bundles;

  /** For use outside OSGi, with the drivers on the class path. */
  public RelationalKind() {
    bundles = null;
  }

  /** For Declarative Services, with the drivers in the framework. */
  @Activate
  public RelationalKind(BundleContext context) {
    bundles = new BundleDrivers(context, drivers::changed);
    bundles.open();
  }

  private List<Driver> candidates(String url) {
    List<Driver> found = new ArrayList<>();
    Driver derby = url.startsWith(DerbyEngine.URL) ? DerbyEngine.driver() : null;
    if (derby != null) {
      found.add(derby);
    }
    if (bundles == null) {
      ServiceLoader.load(Driver.class, getClass().getClassLoader()).forEach(found::add);
    } else {
      found.addAll(bundles.list());
    }
    return found;
  }

  @Override
  public String name() {
    return "relational";
  }

  @Override
  public Set<String> keys() {
    return TableOptions.keysWith("url", "user", "password", "load", "index");
  }

  @Override
  public Source open(SourceConfig config) throws Exception {
    return RelationalSource.open(config, drivers);
  }

  /** Shuts Derby down. All sources have to be closed first. */
  @Deactivate
  public void stop() {
    if (bundles != null) {
      bundles.close();
    }
    DerbyEngine.stop();
  }
}
