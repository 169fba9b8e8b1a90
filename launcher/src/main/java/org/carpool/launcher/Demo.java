package org.carpool.launcher;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.carpool.console.command.Command;
import org.carpool.console.command.Command.Option;
import org.carpool.console.command.Command.Verb;
import org.carpool.console.command.Commands;
import org.carpool.console.command.Output;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;

@CommandLine.Command(
    name = "demo",
    description = "Runs the bundled example one request at a time, then merged.")
final class Demo implements Callable<Integer> {
  private static final int REQUESTS = 1000;
  private static final String ROW = "%-22s %10s %14s %10s";

  /** What one way of answering all requests gave and took. */
  private static final class Outcome {
    final List<Set<JsonElement>> answers = new ArrayList<>();
    long calls;
    long rows;
    double millis;

    String row(String name) {
      return ROW.formatted(name, count(calls), count(rows), count(Math.round(millis)) + " ms");
    }
  }

  @Override
  public Integer call() throws IOException, InterruptedException {
    Path home = Files.createTempDirectory("carpool-demo");
    try {
      DemoAgent.write(home);
      try (Connection agent = new AgentFolder(home).open()) {
        return agent.execute(Command.of(Verb.AWAIT, ""), Carpool.TERMINAL) == Commands.OK
            ? compare(agent)
            : Commands.COULD_NOT_RUN;
      }
    } finally {
      try (Stream<Path> files = Files.walk(home)) {
        files.sorted(Comparator.reverseOrder()).forEach(file -> file.toFile().delete());
      }
    }
  }

  private static int compare(Connection agent) throws IOException, InterruptedException {
    Output terminal = Carpool.TERMINAL;
    terminal.tell("warming up...");
    String practice = String.join("\n", DemoAgent.requests(REQUESTS, 1));
    answer(agent, List.of(practice), "none");
    answer(agent, List.of(practice, practice, practice), null);

    List<String> requests = DemoAgent.requests(REQUESTS, 2);
    terminal.print(
        "%s requests on suppliers, products, purchases and a map, such as\n\n%s\n\n"
            .formatted(count(REQUESTS), requests.get(0)));
    terminal.print(ROW.formatted("", "calls", "rows fetched", "time"));
    Outcome alone = answer(agent, requests, "none");
    terminal.print(alone.row("one at a time"));
    List<String> batch = List.of(String.join("\n", requests));
    Outcome parallel = answer(agent, batch, "none");
    terminal.print(parallel.row("together, unmerged"));
    Outcome merged = answer(agent, batch, null);
    terminal.print(merged.row("together, merged"));

    if (!merged.answers.equals(alone.answers) || !parallel.answers.equals(alone.answers)) {
      terminal.tell("carpool: the answers differ, which is a fault in Carpool.");
      return Commands.FAILED;
    }
    terminal.print(
        String.format(
            Locale.ROOT,
            "\nAll %s answers agree (%s rows). Merging saved %s calls and %s fetched rows.\n"
                + "It was %.1f times as fast as one at a time, and %.1f times as fast as unmerged.",
            count(REQUESTS),
            count(merged.answers.stream().mapToLong(Set::size).sum()),
            count(alone.calls - merged.calls),
            count(alone.rows - merged.rows),
            alone.millis / merged.millis,
            parallel.millis / merged.millis));
    return Commands.OK;
  }

  private static Outcome answer(Connection agent, List<String> batches, @Nullable String strategy)
      throws IOException, InterruptedException {
    Outcome outcome = new Outcome();
    for (String batch : batches) {
      ByteArrayOutputStream answers = new ByteArrayOutputStream();
      ByteArrayOutputStream statistics = new ByteArrayOutputStream();
      Command run =
          Command.of(Verb.RUN, batch).with(Option.FORMAT, "json").with(Option.STRATEGY, strategy);
      long start = System.nanoTime();
      int status = agent.execute(run, new Output(answers, Carpool.TERMINAL.err(), statistics));
      outcome.millis += (System.nanoTime() - start) / 1e6;
      List<String> lines = answers.toString(StandardCharsets.UTF_8).lines().toList();
      if (status != Commands.OK) {
        throw new IOException(
            "a request of the demo failed: "
                + lines.stream().filter(line -> line.contains("\"error\"")).findFirst().orElse(""));
      }
      for (String line : lines) {
        outcome.answers.add(new HashSet<>(object(line).getAsJsonArray("rows").asList()));
      }
      JsonObject counts = object(statistics.toString(StandardCharsets.UTF_8));
      for (JsonElement source : counts.getAsJsonObject("sources").asMap().values()) {
        outcome.calls += source.getAsJsonObject().get("calls_made").getAsLong();
        outcome.rows += source.getAsJsonObject().get("rows_fetched").getAsLong();
      }
    }
    return outcome;
  }

  private static JsonObject object(String json) {
    return JsonParser.parseString(json).getAsJsonObject();
  }

  private static String count(long number) {
    return String.format(Locale.ROOT, "%,d", number);
  }
}
