package org.carpool.itests.probe;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Set;
import org.carpool.api.Type;
import org.carpool.api.source.Call;
import org.carpool.api.source.CodeCall;
import org.carpool.api.source.Read;
import org.carpool.api.source.Signature;
import org.carpool.api.source.Source;
import org.carpool.api.source.SourceConfig;
import org.carpool.api.source.SourceKind;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleActivator;
import org.osgi.framework.BundleContext;

/**
 * The kind {@code probe}. While a file named in a key exists, opening hangs ({@code hang.while}) or
 * the source is sick ({@code sick.while}). The header {@code Probe-Fault} breaks the bundle.
 */
public final class ProbeKind implements BundleActivator, SourceKind {
  private Bundle bundle;

  @Override
  public void start(BundleContext context) {
    bundle = context.getBundle();
    failIf("start");
    context.registerService(SourceKind.class, this, null);
  }

  @Override
  public void stop(BundleContext context) {}

  private void failIf(String step) {
    if (step.equals(bundle.getHeaders().get("Probe-Fault"))) {
      throw new IllegalStateException("planted fault in " + step);
    }
  }

  @Override
  public String name() {
    return "probe";
  }

  @Override
  public Set<String> keys() {
    return Set.of("value", "password", "hang.while", "sick.while");
  }

  @Override
  public Source open(SourceConfig config) throws Exception {
    failIf("open");
    while (config.path("hang.while").filter(Files::exists).isPresent()) {
      Thread.sleep(10);
    }
    System.out.println("logging in with " + config.get("password").orElse("nothing"));
    Files.createDirectories(config.dataFolder());
    return new Probe(config, bundle.getVersion().toString());
  }

  private static final class Probe implements Source {
    private final SourceConfig config;
    private final String version;
    private volatile boolean closed;

    Probe(SourceConfig config, String version) throws IOException {
      this.config = config;
      this.version = version;
      note("open");
    }

    private void note(String event) throws IOException {
      Files.writeString(
          config.dataFolder().resolve("events"),
          event + "\n",
          StandardOpenOption.CREATE,
          StandardOpenOption.APPEND);
    }

    @Override
    public List<CodeCall> calls() {
      return List.of(
          new Reading(Signature.of("version"), this, call -> version),
          new Reading(Signature.of("value"), this, call -> config.get("value").orElse("none")),
          new Reading(
              Signature.of("echo").with("Value", Type.ANY), this, call -> call.arguments().get(0)),
          new Reading(Signature.of("wait").with("File", Type.TEXT), this, this::awaitFile));
    }

    /** Answers once a file has appeared in the source's folder. */
    private Object awaitFile(Call call) throws Exception {
      config.progress("waiting for " + call.arguments().text(0));
      note("waiting");
      while (!Files.exists(config.dataFolder().resolve(call.arguments().text(0)))) {
        Thread.sleep(10);
      }
      return version;
    }

    @Override
    public void checkHealth() throws IOException {
      if (closed || config.path("sick.while").filter(Files::exists).isPresent()) {
        throw new IOException(closed ? "used after its close" : "the probe is sick");
      }
    }

    @Override
    public void close() throws IOException {
      closed = true;
      note("close");
    }
  }

  private interface Body {
    Object answer(Call call) throws Exception;
  }

  private record Reading(Signature signature, Probe probe, Body body) implements Read {
    @Override
    public void read(Call call) throws Exception {
      Object answer = body.answer(call);
      probe.checkHealth();
      call.emit(answer);
    }
  }
}
