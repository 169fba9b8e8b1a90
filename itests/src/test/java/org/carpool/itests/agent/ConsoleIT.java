package org.carpool.itests.agent;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.carpool.itests.harness.Cli;
import org.carpool.itests.harness.Home;
import org.carpool.itests.harness.Served;
import org.carpool.itests.probe.Jars;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Other processes reach an agent that is being served. */
class ConsoleIT {
  @TempDir static Path folder;
  private static Home home;
  private static Served agent;

  @BeforeAll
  static void serve() throws IOException {
    home =
        new Home(folder)
            .write("etc/carpool.probe-p.cfg", "")
            .write("etc/carpool.absent-lost.cfg", "")
            .write("deploy/probe.jar", Jars.probe("1.0.0", "Service-Component", "waiting.xml"));
    agent = new Served(home);
  }

  @AfterAll
  static void stop() {
    agent.close();
  }

  @Test
  void aRequestArrivesWithItsQuotesBracesAndAmpersands() {
    Cli.Result result = agent.console("query in(V, p:echo(\"a \\\"b\\\" & {c} | $d é\")) & V != x");
    assertThat(result.out()).contains("a \"b\" & {c} | $d é");
    assertThat(result.status()).isZero();
  }

  @Test
  void carpoolsCommandsStandBesideFelixs() {
    String script =
        "help\ncarpool:sources\ncalls p\nlb -s | grep probe\nscr:list\nstats\nhelp query";
    Cli.Result result = Cli.carpool("console", home).input(script).run();
    assertThat(result.out())
        .contains("carpool:pause", "no kind \"absent\"", "p:echo(Value)", "example.probe")
        .contains("needy waits for a service java.time.Clock")
        .contains("RunningAgent", "\"requests\"", "rest of the line");
    assertThat(result.err()).isEmpty();
    assertThat(result.status()).isZero();
  }

  @Test
  void felixsCommandsTakeABundleByItsId() {
    String id = agent.console("lb -s | grep example.probe").out().split("\\|")[0].strip();
    String script =
        """
        headers 0
        stop ID
        lb -s | grep probe
        start ID
        update ID
        inspect cap service ID
        scr:info needy
        query in(V, p:version())
        """;
    Cli.Result result = Cli.carpool("console", home).input(script.replace("ID", id)).run();
    assertThat(result.err()).isEmpty();
    assertThat(result.out()).contains("System Bundle", "Resolved", "SourceKind", "Clock", "1 row");
  }

  @Test
  void theExitStatusTellsAFailedRequestFromACommandThatCannotRun() {
    assertThat(agent.console("query in(V, p:valu())").status()).isEqualTo(1);
    Cli.Result misspelt = agent.console("sorces");
    assertThat(misspelt.err()).contains("Did you mean \"sources\"?");
    assertThat(misspelt.status()).isEqualTo(2);
  }

  @Test
  void pauseHoldsRequestsUntilResume() {
    agent.console("pause");
    CompletableFuture<String> held =
        CompletableFuture.supplyAsync(() -> agent.rows("in(V, p:echo(1))"));
    assertThat(agent.console("stats").status()).isZero();
    assertThat(held).isNotDone();
    agent.console("resume");
    assertThat(held.join()).isEqualTo("[[1]]");
  }

  @Test
  void onlyTheAdminTokenOpensTheConsole() {
    for (String token : List.of("wrong", home.read("data/query.token"))) {
      Cli.Result result =
          Cli.carpool("console", home, "sources").environment("CARPOOL_ADMIN_TOKEN", token).run();
      assertThat(result.err()).contains("unauthorized");
      assertThat(result.out()).isEmpty();
      assertThat(result.status()).isEqualTo(2);
    }
  }

  @Test
  void theServedAgentAnswersRunWithThatRunsStatistics() {
    agent.rows("in(V, p:echo(0))");
    String events = home.read("data/sources/p/events");
    Cli.Result result =
        home.run(
            "in(V, p:echo($v)); in(V, p:echo($v))",
            "--param",
            "v=7",
            "--stats",
            folder.resolve("stats"));
    assertThat(result.answers())
        .extracting(answer -> answer.get("rows").toString())
        .containsExactly("[[7]]", "[[7]]");
    assertThat(home.read("stats")).contains("\"requests\":2", "\"calls_asked\":2,\"calls_made\":1");
    assertThat(home.read("data/sources/p/events")).isEqualTo(events);
  }

  @Test
  void whatASourceTellsTheUserReachesTheCommandAndTheServersStandardError() {
    assertThat(home.run("in(V, p:wait(\".\"))").err()).contains("p: waiting for .");
    Served.eventually(() -> assertThat(agent.running().soFar().err()).contains("p: waiting for ."));
    assertThat(agent.running().soFar().err()).contains("no kind \"absent\"");
  }

  @Test
  void aSecondServerIsRefused() {
    Cli.Result second = Cli.carpool("serve", home, "--port", 0).run();
    assertThat(second.err()).contains("already being served");
    assertThat(second.status()).isEqualTo(2);
  }
}
