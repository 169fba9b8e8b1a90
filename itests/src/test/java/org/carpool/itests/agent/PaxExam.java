package org.carpool.itests.agent;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.carpool.api.agent.Agent;
import org.carpool.itests.harness.Cli;
import org.carpool.itests.harness.Home;
import org.junit.jupiter.api.extension.AfterAllCallback;
import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.ops4j.pax.exam.CoreOptions;
import org.ops4j.pax.exam.Option;
import org.ops4j.pax.exam.nat.internal.NativeTestContainer;
import org.ops4j.pax.exam.spi.PaxExamRuntime;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.BundleException;
import org.osgi.util.tracker.ServiceTracker;

/** Runs the core in Pax Exam's native container, which shares the API's classes with the test. */
final class PaxExam implements BeforeAllCallback, AfterAllCallback {
  private static final Set<String> LEFT_OUT = Set.of("carpool-api.jar", "carpool-console.jar");

  private final Supplier<Home> home;
  private NativeTestContainer container;

  /** Takes what fills the agent's folder, before the container starts. */
  PaxExam(Supplier<Home> home) {
    this.home = home;
  }

  @Override
  public void beforeAll(ExtensionContext test) throws IOException {
    List<Option> options = new ArrayList<>();
    options.add(CoreOptions.frameworkProperty("carpool.home").value(home.get().toString()));
    options.add(CoreOptions.frameworkProperty("felix.cm.pm").value("memory"));
    options.add(
        CoreOptions.frameworkProperty("org.osgi.framework.bootdelegation").value("org.w3c.dom"));
    options.add(CoreOptions.workingDirectory("target/pax-exam"));
    options.add(CoreOptions.cleanCaches());
    options.add(
        CoreOptions.systemPackages(
            "org.carpool.api;org.carpool.api.agent;org.carpool.api.source;org.carpool.api.sql;version=1.1.0",
            "org.slf4j;org.slf4j.event;org.slf4j.helpers;org.slf4j.spi;version=2.0.20"));
    try (Stream<Path> jars = Files.list(Cli.DISTRIBUTION.resolve("bundles/base"))) {
      jars.filter(jar -> !LEFT_OUT.contains(jar.getFileName().toString()))
          .sorted()
          .forEach(jar -> options.add(CoreOptions.bundle(jar.toUri().toString()).startLevel(1)));
    }
    container =
        (NativeTestContainer)
            PaxExamRuntime.createContainer(
                PaxExamRuntime.createServerSystem(options.toArray(new Option[0])));
    container.start();
    assertThat(context().getBundles()).allMatch(bundle -> bundle.getState() == Bundle.ACTIVE);
  }

  @Override
  public void afterAll(ExtensionContext test) {
    container.stop();
  }

  BundleContext context() {
    return container.getSystemBundle().getBundleContext();
  }

  Agent agent() throws InterruptedException {
    ServiceTracker<Agent, Agent> tracker = new ServiceTracker<>(context(), Agent.class, null);
    // The service has a second interface, of which the test's class path holds another copy.
    tracker.open(true);
    return requireNonNull(tracker.waitForService(10_000), "no agent has started");
  }

  Bundle start(String location, byte[] jar) throws BundleException {
    Bundle bundle = context().installBundle(location, new ByteArrayInputStream(jar));
    bundle.start();
    return bundle;
  }
}
