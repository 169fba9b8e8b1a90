package org.carpool.core.agent;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.concurrent.ConcurrentHashMap;
import org.carpool.api.source.SourceKind;
import org.carpool.core.agent.source.Offer;
import org.carpool.core.agent.source.Sources;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.ServiceReference;
import org.osgi.service.component.runtime.ServiceComponentRuntime;
import org.osgi.service.component.runtime.dto.ComponentConfigurationDTO;
import org.osgi.service.component.runtime.dto.ComponentDescriptionDTO;
import org.osgi.util.tracker.ServiceTracker;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Finds the {@link SourceKind} services, and holds one's bundle back until its sources close. */
final class Kinds extends ServiceTracker<SourceKind, Optional<Offer>> {
  private static final Logger LOG = LoggerFactory.getLogger(Kinds.class);

  private final Sources sources;
  private final ServiceComponentRuntime components;
  private final Map<ServiceReference<?>, String> faults = new ConcurrentHashMap<>();

  Kinds(BundleContext context, ServiceComponentRuntime components, Sources sources) {
    super(context, SourceKind.class, null);
    this.components = components;
    this.sources = sources;
  }

  static String describe(Bundle bundle) {
    return bundle.getSymbolicName() + " " + bundle.getVersion();
  }

  @Override
  public Optional<Offer> addingService(ServiceReference<SourceKind> reference) {
    Bundle bundle = reference.getBundle();
    // A component that could not be made gives null, and is among the waiting ones.
    SourceKind kind = context.getService(reference);
    if (kind == null || bundle == null) {
      return Optional.empty();
    }
    try {
      Offer offer = new Offer(kind, describe(bundle), bundle.getBundleId());
      sources.offer(offer);
      return Optional.of(offer);
    } catch (RuntimeException | LinkageError e) {
      LOG.warn("The bundle {} offers no usable kind", bundle, e);
      faults.put(reference, "bundle " + bundle.getSymbolicName() + ": " + e.getMessage());
      return Optional.empty();
    }
  }

  @Override
  public void removedService(ServiceReference<SourceKind> reference, Optional<Offer> offer) {
    faults.remove(reference);
    try {
      if (offer.isPresent()) {
        sources.withdraw(offer.get());
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    context.ungetService(reference);
  }

  /** Why kinds are not on offer: a fault in one, or what its component is waiting for. */
  List<String> problems() {
    List<String> problems = new ArrayList<>(faults.values());
    for (ComponentDescriptionDTO component : components.getComponentDescriptionDTOs()) {
      if (!Arrays.asList(component.serviceInterfaces).contains(SourceKind.class.getName())) {
        continue;
      }
      String name = "bundle " + component.bundle.symbolicName + ": its component " + component.name;
      for (ComponentConfigurationDTO state : components.getComponentConfigurationDTOs(component)) {
        if (state.failure != null) {
          problems.add(name + " failed: " + cause(state.failure));
        } else if (state.unsatisfiedReferences.length > 0) {
          problems.add(name + " waits for " + lacking(state));
        }
      }
    }
    return problems;
  }

  /** The innermost exception of a stack trace. */
  private static String cause(String trace) {
    return trace
        .lines()
        .filter(line -> line.startsWith("Caused by: "))
        .reduce((outer, inner) -> inner)
        .map(line -> line.substring("Caused by: ".length()))
        .orElseGet(() -> trace.lines().findFirst().orElse(""));
  }

  private static String lacking(ComponentConfigurationDTO state) {
    StringJoiner services = new StringJoiner(" and ");
    for (var missing : state.unsatisfiedReferences) {
      Arrays.stream(state.description.references)
          .filter(reference -> reference.name.equals(missing.name))
          .forEach(
              reference ->
                  services.add(
                      "a service "
                          + reference.interfaceName
                          + (missing.target == null ? "" : " " + missing.target)));
    }
    return services.toString();
  }
}
