package org.carpool.itests.agent;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.carpool.itests.harness.Cli;
import org.carpool.itests.harness.Home;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The one-shot commands, on the agent that {@code init} writes. */
class CommandsIT {
  @TempDir static Path folder;
  private static Home home;
  private static Path requests;

  @BeforeAll
  static void init() {
    home = new Home(folder.resolve("my agent"));
    requests = home.path().resolve("requests.ccc");
    assertThat(Cli.carpool("init", home).run().status()).isZero();
  }

  @Test
  void theUnpackedArchiveRunsThroughALinkFromAFolderWithSpaces() throws IOException {
    Path copy = folder.resolve("our tools é");
    Cli.program(Path.of("cp"), "-R", Cli.DISTRIBUTION, copy).run();
    Path link = Files.createSymbolicLink(folder.resolve("link"), copy.resolve("bin/carpool"));
    Cli.Result result =
        Cli.program(link, "run", "my agent", "my agent/requests.ccc")
            .in(folder)
            .environment("LC_ALL", "C")
            .run();
    assertThat(result.out()).contains("bargains: 4 rows", "Market Square", "177");
    assertThat(result.status()).isZero();
    assertThat(Cli.program(Path.of("diff"), "-r", Cli.DISTRIBUTION, copy).run().out()).isEmpty();
  }

  @Test
  void aBadRequestOrSourceCostsOnlyItsOwnAnswer() {
    home.write("etc/carpool.relational-typo.cfg", "laod = tables");
    Cli.Result result =
        home.run(
            "in(X, rel:all(stock);\nin(X, typo:all(stock));\nn(N) :- in(N, ag:count(rel:all($t)))",
            "--param",
            "t=stock",
            "--stats",
            folder.resolve("stats.json"));
    home.delete("etc/carpool.relational-typo.cfg");
    assertThat(result.out().lines())
        .satisfiesExactly(
            line ->
                assertThat(line).startsWith("{\"request\":\"1\",\"error\":{\"code\":\"syntax\""),
            line -> assertThat(line).contains("source_failed", "Did you mean \\\"load\\\"?"),
            line ->
                assertThat(line)
                    .isEqualTo("{\"request\":\"n\",\"columns\":[\"N\"],\"rows\":[[12]]}"));
    assertThat(result.err()).contains("etc/carpool.relational-typo.cfg: no key \"laod\"");
    assertThat(result.status()).isEqualTo(1);
    assertThat(folder.resolve("stats.json")).content().contains("\"requests\":3,\"failed\":2");
  }

  @Test
  void twoCommandsAtOnceTakeTurnsAndReadNotepadsFiles() {
    String request =
        "\uFEFFr(S.shop, S.price) :-\r\n in(S, rel:select(stock, price, \"=\", 52));\r\n";
    home.write("notepad.ccc", request.getBytes(StandardCharsets.UTF_16LE));
    try (Cli.Running run =
            Cli.carpool("run", home, home.path().resolve("notepad.ccc"), "--format", "csv")
                .start();
        Cli.Running explain = Cli.carpool("explain", home, requests, "--format", "dot").start()) {
      assertThat(run.await().out()).matches("S.shop,S.price\nmarket,52(.00?)?\n");
      assertThat(explain.await().out()).startsWith("digraph");
    }
  }

  @Test
  void aFalseInvariantFailsTheCheck() {
    home.write(
        "etc/false.inv",
        "true => in(X, rel:all(stock)) subset in(Y, rel:select(stock, price, \"<\", 9));");
    Cli.Result result = Cli.carpool("invariants", home, "--check").run();
    home.delete("etc/false.inv");
    assertThat(result.out()).contains("false.inv");
    assertThat(result.status()).isEqualTo(1);
  }

  @Test
  void aCommandThatCannotRunSaysWhyAndExitsWithTwo() {
    Home misconfigured =
        new Home(folder.resolve("bad")).write("etc/carpool.agent.cfg", "strategy = fast");
    Map.of(
            "is no agent", Cli.carpool("run", folder, requests),
            "no such file", Cli.carpool("run", home, "absent.ccc"),
            "--strategy", Cli.carpool("run", home, requests, "--strategy", "bf4"),
            "already there", Cli.carpool("init", home),
            "etc/carpool.agent.cfg", Cli.carpool("run", misconfigured, requests))
        .forEach(
            (reason, command) -> {
              Cli.Result result = command.run();
              assertThat(result.err()).contains(reason).doesNotContain("\tat ");
              assertThat(result.out()).isEmpty();
              assertThat(result.status()).isEqualTo(2);
            });
  }

  @Test
  void theDemosAnswersAgree() {
    Cli.Result result = Cli.carpool("demo").run();
    assertThat(result.out()).contains("one at a time", "All 1,000 answers agree");
    assertThat(result.status()).isZero();
  }
}
