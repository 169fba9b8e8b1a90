package org.carpool.itests.agent;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.lang.ref.WeakReference;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import org.carpool.api.agent.Agent;
import org.carpool.api.agent.Answer;
import org.carpool.api.agent.Request;
import org.carpool.itests.harness.Home;
import org.carpool.itests.harness.Served;
import org.carpool.itests.probe.Jars;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.osgi.framework.Bundle;
import org.osgi.framework.wiring.BundleWiring;

/** Source bundles arrive, change and leave under a bundle that uses the {@link Agent} service. */
class SourceBundleIT {
  private static final int UPDATES = 3;
  @TempDir static Path folder;

  @RegisterExtension
  static final PaxExam EXAM =
      new PaxExam(
          () ->
              SwapLoad.fill(new Home(folder))
                  .write("etc/carpool.probe-p.cfg", "value = first")
                  .write("etc/carpool.probe-q.cfg", ""));

  private final Home home = new Home(folder);
  private Agent agent;

  @BeforeEach
  void findTheAgent() throws InterruptedException {
    agent = EXAM.agent();
  }

  private String answer(String request) {
    Answer answer = agent.submit(Request.of(request)).join();
    return answer instanceof Answer.Rows result ? result.rows().toString() : answer.toString();
  }

  @Test
  void aBundleBringsItsSourcesAndFinishesTheirCallsBeforeItLeaves() throws Exception {
    assertThat(answer("in(V, p:value())")).contains("source_failed", "no kind \"probe\"");

    Bundle bundle = EXAM.start("probe", Jars.probe("1.0.0"));
    assertThat(answer("in(V, p:value()) & in(W, q:value())")).isEqualTo("[[first, none]]");

    CompletableFuture<Answer> inFlight = agent.submit(Request.of("in(V, p:wait(go))"));
    Served.eventually(() -> assertThat(home.read("data/sources/p/events")).endsWith("waiting\n"));
    Future<?> left =
        java.util.concurrent.ForkJoinPool.commonPool()
            .submit(
                () -> {
                  bundle.uninstall();
                  return null;
                });
    Served.eventually(() -> assertThat(home.read("data/sources/q/events")).endsWith("close\n"));
    assertThat(left).isNotDone();
    home.write("data/sources/p/go", "");
    left.get();

    assertThat(((Answer.Rows) inFlight.get()).rows()).containsExactly(List.of("1.0.0"));
    assertThat(home.read("data/sources/p/events")).isEqualTo("open\nwaiting\nclose\n");
    assertThat(answer("in(V, p:value())")).contains("source_failed", "no kind \"probe\"");
  }

  @Test
  void updatesUnderLoadFailNoRequestAndFreeTheOldClassLoaders() throws Exception {
    List<Bundle> bundles = new ArrayList<>();
    for (String jar : SwapLoad.BUNDLES) {
      bundles.add(EXAM.start(jar, Jars.shipped(jar, "1.0.0")));
    }
    Map<String, WeakReference<ClassLoader>> old = new HashMap<>();
    try (SwapLoad load = new SwapLoad(this::answer)) {
      for (int update = 1; update <= UPDATES; update++) {
        for (Bundle bundle : bundles) {
          load.awaitMoreAnswers();
          old.put(
              bundle.getLocation() + " " + bundle.getVersion(),
              new WeakReference<>(bundle.adapt(BundleWiring.class).getClassLoader()));
          byte[] next = Jars.shipped(bundle.getLocation(), "1.0." + update);
          bundle.update(new ByteArrayInputStream(next));
        }
      }
      load.awaitMoreAnswers();
    }
    Served.eventually(
        () -> {
          System.gc();
          assertThat(old.keySet()).allMatch(bundle -> old.get(bundle).refersTo(null));
        });
  }
}
