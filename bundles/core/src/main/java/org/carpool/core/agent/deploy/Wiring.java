package org.carpool.core.agent.deploy;

import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.StringJoiner;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.BundleException;
import org.osgi.framework.Constants;
import org.osgi.framework.ServiceRegistration;
import org.osgi.framework.hooks.resolver.ResolverHook;
import org.osgi.framework.hooks.resolver.ResolverHookFactory;
import org.osgi.framework.wiring.BundleCapability;
import org.osgi.framework.wiring.BundleRequirement;
import org.osgi.framework.wiring.BundleRevision;
import org.osgi.framework.wiring.FrameworkWiring;
import org.slf4j.LoggerFactory;

/** Resolves, starts and removes bundles, with reasons that users can act on. */
final class Wiring {
  private static final long REFRESH_SECONDS = 120;
  private static final Pattern TEST = Pattern.compile("(\\(!)?\\(([\\w.-]+)(>?=)([^()]*)\\)");

  private final BundleContext context;
  private final FrameworkWiring framework;

  Wiring(BundleContext context) {
    this.context = context;
    framework = context.getBundle(Constants.SYSTEM_BUNDLE_LOCATION).adapt(FrameworkWiring.class);
  }

  /** Resolves a bundle as if another were gone already, and tells why that cannot be done. */
  Optional<String> resolve(Bundle bundle, @Nullable Bundle replaced) {
    ResolverHookFactory hooks = triggers -> new Hide(bundle, replaced);
    ServiceRegistration<?> hook = context.registerService(ResolverHookFactory.class, hooks, null);
    try {
      if (framework.resolveBundles(List.of(bundle))) {
        return Optional.empty();
      }
    } finally {
      hook.unregister();
    }
    String missing =
        bundle.adapt(BundleRevision.class).getDeclaredRequirements(null).stream()
            .filter(need -> !need.getDirectives().containsKey(Constants.RESOLUTION_DIRECTIVE))
            .filter(need -> !need.getDirectives().containsKey(Constants.EFFECTIVE_DIRECTIVE))
            .filter(need -> framework.findProviders(need).isEmpty())
            .map(Wiring::describe)
            .collect(Collectors.joining(", "));
    return Optional.of(
        missing.isEmpty()
            ? "a bundle that it needs cannot be resolved, or their versions conflict"
            : "it needs what no bundle offers: " + missing);
  }

  /** Such as {@code package org.example >= 1.0.0 < 2.0.0}. */
  private static String describe(BundleRequirement need) {
    StringJoiner words = new StringJoiner(" ");
    words.add(need.getNamespace().replace("osgi.wiring.", "").replace("osgi.ee", "Java"));
    Matcher test = TEST.matcher(need.getDirectives().getOrDefault("filter", ""));
    while (test.find()) {
      String bound = test.group(1) == null ? ">= " : "< ";
      words.add((test.group(3).equals("=") ? "" : bound) + test.group(4));
    }
    return words.toString();
  }

  /** Starts a resolved bundle, and tells why that failed. */
  static Optional<String> start(Bundle bundle) {
    try {
      if (bundle.getHeaders().get(Constants.FRAGMENT_HOST) == null) {
        bundle.start();
      }
      return Optional.empty();
    } catch (BundleException | IllegalStateException e) {
      LoggerFactory.getLogger(Wiring.class).warn("The bundle {} did not start", bundle, e);
      return Optional.of("it did not start: " + Objects.requireNonNullElse(e.getCause(), e));
    }
  }

  /** The bundle, and those that a change to it restarts. */
  Set<Long> dependants(Bundle bundle) {
    return framework.getDependencyClosure(List.of(bundle)).stream()
        .map(Bundle::getBundleId)
        .collect(Collectors.toSet());
  }

  /** Uninstalls a bundle, and frees its classes. */
  void remove(Bundle bundle) throws BundleException, InterruptedException {
    if (bundle.getState() != Bundle.UNINSTALLED) {
      bundle.uninstall();
    }
    if (framework.getRemovalPendingBundles().contains(bundle)) {
      CountDownLatch done = new CountDownLatch(1);
      framework.refreshBundles(List.of(bundle), event -> done.countDown());
      if (!done.await(REFRESH_SECONDS, TimeUnit.SECONDS)) {
        throw new BundleException("the bundles that use " + bundle + " did not restart");
      }
    }
  }

  private record Hide(Bundle from, @Nullable Bundle hidden) implements ResolverHook {
    @Override
    public void filterMatches(BundleRequirement need, Collection<BundleCapability> candidates) {
      if (need.getRevision().getBundle().equals(from)) {
        filterSingletonCollisions(null, candidates);
      }
    }

    @Override
    public void filterSingletonCollisions(
        @Nullable BundleCapability singleton, Collection<BundleCapability> candidates) {
      candidates.removeIf(candidate -> candidate.getRevision().getBundle().equals(hidden));
    }

    @Override
    public void filterResolvable(Collection<BundleRevision> candidates) {}

    @Override
    public void end() {}
  }
}
