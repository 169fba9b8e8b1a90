package org.carpool.itests.agent;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.carpool.itests.harness.Cli;
import org.carpool.itests.harness.Home;
import org.carpool.itests.harness.Served;
import org.carpool.itests.probe.Jars;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class StoppingIT {
  @Test
  void sigtermAnswersWhatWasAcceptedAndAHardKillLosesNothing(@TempDir Path folder)
      throws Exception {
    Home home =
        new Home(folder)
            .write("etc/carpool.probe-p.cfg", "")
            .write("etc/carpool.relational-rel.cfg", "load = t.csv")
            .write("t.csv", "n\n1\n2\n")
            .write("deploy/probe.jar", Jars.probe("1.0.0"));
    String token;
    try (Served killed = new Served(home)) {
      assertThat(killed.rows("in(N, ag:count(rel:all(t)))")).isEqualTo("[[2]]");
      token = home.read("data/admin.token");
    }
    assertThat(Cli.carpool("console", home, "sources").run().err()).contains("no agent is serving");

    try (Served agent = new Served(home)) {
      String slow = "r(N) :- in(V, p:wait(go)) & in(N, ag:count(rel:all(t)))";
      CompletableFuture<String> accepted = CompletableFuture.supplyAsync(() -> agent.rows(slow));
      Served.eventually(() -> assertThat(home.read("data/sources/p/events")).endsWith("waiting\n"));
      agent.running().process().destroy();
      Served.eventually(() -> assertThat(agent.rows("in(V, p:value())")).contains("overloaded"));
      home.write("data/sources/p/go", "");

      assertThat(accepted.get()).isEqualTo("[[2]]");
      assertThat(agent.running().await().status()).isZero();
    }
    assertThat(home.read("data/admin.token")).isEqualTo(token);
    try (Stream<Path> files = Files.walk(folder.resolve("data/sources/rel"))) {
      assertThat(files).as("Derby's lock file").noneMatch(file -> file.endsWith("db.lck"));
    }
  }
}
