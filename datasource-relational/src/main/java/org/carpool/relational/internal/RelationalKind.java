package org.carpool.relational.internal;

import java.sql.Driver;
import java.util.ArrayList;
import java.util.List;
import java.util.ServiceLoader;
import java.util.Set;
import org.carpool.api.CarpoolException;
import org.carpool.api.source.Source;
import org.carpool.api.source.SourceConfig;
import org.carpool.api.source.SourceKind;
import org.carpool.relational.internal.connection.BundleDrivers;
import org.carpool.relational.internal.connection.Drivers;
import org.carpool.tabular.TableOptions;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.BundleContext;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;

/** The kind {@code relational}: an embedded database for files, or any JDBC database. */
@Component(immediate = true)
public final class RelationalKind implements SourceKind {
  private final List<Product> products =
      ServiceLoader.load(Product.class, Product.class.getClassLoader()).stream()
          .map(ServiceLoader.Provider::get)
          .toList();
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
    products.forEach(product -> product.driver(url).ifPresent(found::add));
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
    return TableOptions.keysWith("url", "user", "password", "load", "index", "sql");
  }

  @Override
  public Source open(SourceConfig config) throws Exception {
    return open(config, drivers);
  }

  /** Opens a source through the given drivers. */
  Source open(SourceConfig config, Drivers available) throws Exception {
    String url = config.get("url").orElse("");
    if (url.isEmpty() && (config.get("user").isPresent() || config.get("password").isPresent())) {
      throw CarpoolException.badArgument("the keys \"user\" and \"password\" need the key \"url\"");
    } else if (!url.isEmpty() && !url.matches("(?s)jdbc:[\\w+-]+:.*")) {
      throw CarpoolException.badArgument(
          "the key \"url\" takes a JDBC URL, such as jdbc:postgresql://localhost/sales");
    }
    // A bad value has to fail before anything is held.
    config.maxConcurrentCalls();
    Product product = products.stream().filter(each -> each.accepts(url)).findFirst().orElseThrow();
    return RelationalSource.open(config, product.open(url, config, available));
  }

  /** Frees what the sources had in common. All sources have to be closed first. */
  @Deactivate
  public void stop() {
    if (bundles != null) {
      bundles.close();
    }
    products.forEach(Product::stop);
  }
}
