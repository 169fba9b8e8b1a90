package org.carpool.launcher;

import java.io.IOException;
import java.util.concurrent.Callable;
import org.carpool.console.command.Command.Verb;
import picocli.CommandLine;

@CommandLine.Command(
    name = "explain",
    description = "Shows a batch's merged plan: what is shared, by which invariant, at what gain.")
final class Explain implements Callable<Integer> {
  enum Format {
    text,
    json,
    dot
  }

  @CommandLine.Mixin Batch batch = new Batch();

  @CommandLine.Option(
      names = "--format",
      paramLabel = "FORMAT",
      description = "text (the default), json or dot.")
  Format format = Format.text;

  @Override
  public Integer call() throws IOException, InterruptedException {
    return AgentFolder.at(batch.agent).ask(batch.command(Verb.EXPLAIN, format), Carpool.TERMINAL);
  }
}
