package org.carpool.itests.agent;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import org.carpool.itests.harness.Home;
import org.carpool.itests.harness.Served;
import org.carpool.itests.probe.Jars;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Files come, change and go while one agent serves. */
class HotSwapIT {
  @TempDir static Path folder;
  private static Home home;
  private static Served agent;

  @BeforeAll
  static void serve() throws IOException {
    home =
        new Home(folder.resolve("an agent, with spaces"))
            .write("etc/carpool.probe-steady.cfg", "")
            .write("etc/carpool.quadtree-geo.cfg", "load = map.csv\nx = x\ny = y")
            .write("map.csv", "x,y\n1,2\n")
            .write("deploy/probe.jar", Jars.probe("1.0.0"));
    agent = new Served(home, command -> command.environment("PROBE_PASSWORD", "hunter2-secret"));
  }

  @AfterAll
  static void stop() {
    agent.close();
  }

  private static void awaitAnswer(String call, String part) {
    Served.eventually(() -> assertThat(agent.rows("in(V, " + call + ")")).contains(part));
  }

  private static void awaitStatus(String... parts) {
    Served.eventually(() -> assertThat(agent.get("/v1/sources").toString()).contains(parts));
  }

  @Test
  void aSourceIsAddedReconfiguredAndRemovedAndNoOtherRestarts() {
    String steady = home.read("data/sources/steady/events");
    home.write("etc/carpool.probe-a.cfg", "value = C:\\new\\");
    awaitAnswer("a:value()", "[[\"C:\\\\new\\\\\"]]");

    home.write("etc/carpool.probe-a.cfg", "vallue = second");
    awaitStatus("Did you mean \\\"value\\\"?", "the earlier configuration stays in use");
    assertThat(agent.rows("in(V, a:value())")).contains("new");

    home.write("etc/carpool.probe-a.cfg", "value = third");
    awaitAnswer("a:value()", "third");
    home.delete("etc/carpool.probe-a.cfg");
    awaitAnswer("a:value()", "unknown_source");
    Served.eventually(
        () ->
            assertThat(home.read("data/sources/a/events")).isEqualTo("open\nopen\nclose\nclose\n"));
    assertThat(home.read("data/sources/steady/events")).isEqualTo(steady);
  }

  @Test
  void aBrokenBundleLeavesTheWorkingOneAndAHalfCopiedOneIsTakenOnceWhole() throws Exception {
    byte[] whole = Jars.probe("2.0.0");
    Map<String, byte[]> broken = new LinkedHashMap<>();
    broken.put(
        "package example.absent >= 1.0.0",
        Jars.probe("1.1.0", "Import-Package", "example.absent;version=1"));
    broken.put("planted fault in start", Jars.probe("1.2.0", "Probe-Fault", "start"));
    broken.put("planted fault in open", Jars.probe("1.3.0", "Probe-Fault", "open"));
    broken.put("not a whole jar", Arrays.copyOf(whole, whole.length / 2));
    broken.forEach(
        (reason, jar) -> {
          home.write("deploy/probe.jar", jar);
          Served.eventually(
              () -> {
                if (!agent.rows("in(V, steady:version())").equals("[[\"1.0.0\"]]")) {
                  throw new IllegalStateException("a request missed the working bundle: " + reason);
                }
                assertThat(agent.get("/v1/sources").get("problems").toString()).contains(reason);
              });
        });
    home.write("deploy/probe.jar", whole);
    awaitAnswer("steady:version()", "2.0.0");
  }

  @Test
  void aNewerVersionOfAShippedBundleStandsInForItUntilItIsRemoved() throws Exception {
    home.write("deploy/old.jar", Jars.shipped("carpool-quadtree.jar", "0.9.0"));
    awaitStatus("deploy/old.jar: its version is 0.9.0");
    home.write("deploy/new.jar", Jars.shipped("carpool-quadtree.jar", "9.0.0"));
    awaitStatus("quadtree 9.0.0");
    home.delete("deploy/old.jar");
    home.delete("deploy/new.jar");
    awaitStatus("quadtree 1.1.0");
    assertThat(agent.rows("p(P.y) :- in(P, geo:vertical(map, 0, 1))")).isEqualTo("[[2]]");
  }

  @Test
  void aSourceThatHangsOrFallsSickHarmsOnlyItselfAndRecovers() {
    home.write("hang", "").write("etc/carpool.probe-b.cfg", "hang.while = hang\nsick.while = sick");
    awaitStatus("\"name\":\"b\",\"kind\":\"probe\",\"state\":\"opening\"");
    assertThat(home.run("in(V, steady:value())").status()).isZero();
    home.delete("hang");
    assertThat(agent.rows("in(V, b:value())")).isEqualTo("[[\"none\"]]");

    home.write("sick", "");
    assertThat(agent.rows("in(V, b:value())")).contains("source_failed", "the probe is sick");
    awaitStatus("\"state\":\"unhealthy\",\"reason\":\"the probe is sick\"");
    home.delete("sick");
    awaitStatus("\"name\":\"b\",\"kind\":\"probe\",\"state\":\"ready\"");
  }

  @Test
  void invariantsAndSettingsChangeAndABrokenFileLeavesThemInPlace() {
    String invariant = "true => in(X, steady:value()) = in(Y, steady:echo(none));";
    home.write("etc/own.inv", invariant).write("etc/carpool.agent.cfg", "strategy = df2");
    Served.eventually(() -> assertThat(agent.console("strategy").out()).isEqualTo("df2\n"));
    home.write("etc/own.inv", "true => in(").write("etc/carpool.agent.cfg", "stratgy = df1");
    awaitStatus("etc/own.inv, line 1", "etc/carpool.agent.cfg: no key");
    assertThat(agent.console("invariants").out()).contains("steady:echo(");
    assertThat(agent.console("strategy").out()).isEqualTo("df2\n");
    home.delete("etc/own.inv");
    home.delete("etc/carpool.agent.cfg");
    Served.eventually(() -> assertThat(agent.console("invariants").out()).doesNotContain("steady"));
  }

  @Test
  void whatABundlePrintsGoesToTheLogWithoutSecrets() {
    home.write("etc/carpool.probe-c.cfg", "password = ${env:PROBE_PASSWORD}");
    awaitAnswer("c:value()", "none");
    assertThat(home.read("data/log/carpool.0.log"))
        .contains("logging in with ***")
        .doesNotContain("hunter2", home.read("data/query.token").strip());
    assertThat(agent.running().soFar().out()).hasLineCount(1);
  }
}
