package org.carpool.itests.agent;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.carpool.itests.harness.Cli;
import org.carpool.itests.harness.Home;
import org.carpool.itests.harness.Served;
import org.carpool.itests.probe.Jars;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;

/** The long form of {@link SourceBundleIT}'s updates, through {@code deploy/} and HTTP. */
@EnabledIfSystemProperty(
    named = "carpool.swaps",
    matches = "\\d+",
    disabledReason = "it takes minutes; ask for it with -Dcarpool.swaps=100")
class SwapSoakIT {
  @Test
  void manyUpdatesFailNoRequestAndLeaveNoClassLoaderBehind(@TempDir Path folder) throws Exception {
    Home home = SwapLoad.fill(new Home(folder));
    try (Served agent = new Served(home)) {
      long loaders;
      try (SwapLoad load = new SwapLoad(agent::rows)) {
        load.awaitMoreAnswers();
        loaders = classLoaders(agent);
        for (int update = 1; update <= Integer.getInteger("carpool.swaps"); update++) {
          String version = "1.1." + update;
          for (String jar : SwapLoad.BUNDLES) {
            home.write("deploy/" + jar, Jars.shipped(jar, version));
          }
          Served.eventually(
              () ->
                  assertThat(agent.get("/v1/sources").toString().split(version + "\"")).hasSize(4));
          load.awaitMoreAnswers();
        }
        System.out.println(load.answers() + " answers, all right");
      }
      Served.eventually(() -> assertThat(classLoaders(agent)).isLessThanOrEqualTo(loaders));
    }
  }

  /** The bundle class loaders that outlive a full collection. */
  private static long classLoaders(Served agent) {
    Path jcmd = Path.of(System.getProperty("java.home"), "bin", "jcmd");
    String histogram =
        Cli.program(jcmd, agent.running().process().pid(), "GC.class_histogram").run().out();
    Matcher count = Pattern.compile("(\\d+) +\\d+ +\\S+\\$BundleClassLoader\n").matcher(histogram);
    assertThat(count.find()).as("jcmd's histogram counts class loaders").isTrue();
    return Long.parseLong(count.group(1));
  }
}
