package org.carpool.relational.internal.connection;

import java.io.IOException;
import java.io.InputStream;
import java.net.URL;
import java.nio.charset.StandardCharsets;
import java.sql.Driver;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.BundleEvent;
import org.osgi.framework.ServiceReference;
import org.osgi.service.jdbc.DataSourceFactory;
import org.osgi.util.tracker.BundleTracker;
import org.osgi.util.tracker.ServiceTracker;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Finds drivers in the framework: from {@link DataSourceFactory} services, and in active bundles
 * that name one in {@code META-INF/services}. Of two, the one in the newer bundle is preferred.
 */
public final class BundleDrivers {
  private static final String SERVICES_FILE = "META-INF/services/java.sql.Driver";
  private static final Logger LOG = LoggerFactory.getLogger(BundleDrivers.class);

  private final List<Offer> offers = new CopyOnWriteArrayList<>();
  private final ServiceTracker<DataSourceFactory, Offer> services;
  private final BundleTracker<Offer> bundles;
  private final Runnable changed;

  /** A bundle's drivers, made only when they are first needed. */
  private static final class Offer {
    private final Bundle bundle;
    private final Callable<List<Driver>> maker;
    private @Nullable List<Driver> drivers;

    Offer(Bundle bundle, Callable<List<Driver>> maker) {
      this.bundle = bundle;
      this.maker = maker;
    }

    synchronized List<Driver> drivers() {
      if (drivers == null) {
        try {
          drivers = maker.call();
        } catch (Exception | LinkageError e) {
          LOG.warn("The JDBC driver in {} cannot be loaded", bundle.getSymbolicName(), e);
          drivers = List.of();
        }
      }
      return drivers;
    }
  }

  public BundleDrivers(BundleContext context, Runnable changed) {
    this.changed = changed;
    services =
        new ServiceTracker<>(context, DataSourceFactory.class, null) {
          @Override
          public @Nullable Offer addingService(ServiceReference<DataSourceFactory> reference) {
            Bundle owner = reference.getBundle();
            DataSourceFactory factory = context.getService(reference);
            return owner == null || factory == null
                ? null
                : add(new Offer(owner, () -> List.of(factory.createDriver(null))));
          }

          @Override
          public void removedService(ServiceReference<DataSourceFactory> reference, Offer offer) {
            withdraw(offer);
            context.ungetService(reference);
          }
        };
    bundles =
        new BundleTracker<>(context, Bundle.ACTIVE, null) {
          @Override
          public @Nullable Offer addingBundle(Bundle bundle, BundleEvent event) {
            URL file = bundle.getEntry(SERVICES_FILE);
            return file == null || bundle.equals(context.getBundle())
                ? null
                : add(new Offer(bundle, () -> load(bundle, file)));
          }

          @Override
          public void removedBundle(Bundle bundle, BundleEvent event, Offer offer) {
            withdraw(offer);
          }
        };
  }

  private Offer add(Offer offer) {
    offers.add(offer);
    changed.run();
    return offer;
  }

  private void withdraw(Offer offer) {
    offers.remove(offer);
    changed.run();
  }

  private static List<Driver> load(Bundle bundle, URL file)
      throws IOException, ReflectiveOperationException {
    List<Driver> drivers = new ArrayList<>();
    try (InputStream in = file.openStream()) {
      for (String line : new String(in.readAllBytes(), StandardCharsets.UTF_8).lines().toList()) {
        String name = line.replaceFirst("#.*", "").strip();
        if (!name.isEmpty()) {
          drivers.add(
              bundle.loadClass(name).asSubclass(Driver.class).getConstructor().newInstance());
        }
      }
    }
    return drivers;
  }

  public void open() {
    services.open();
    bundles.open();
  }

  public List<Driver> list() {
    return offers.stream()
        .sorted(Comparator.comparing((Offer offer) -> offer.bundle.getVersion()).reversed())
        .flatMap(offer -> offer.drivers().stream())
        .toList();
  }

  public void close() {
    bundles.close();
    services.close();
  }
}
