package org.carpool.launcher;

import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.Callable;
import org.carpool.api.CarpoolException;
import org.carpool.console.command.Command;
import org.carpool.console.command.Command.Verb;
import org.carpool.console.command.Commands;
import org.carpool.console.command.Output;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;

@CommandLine.Command(name = "serve", description = "Runs the agent until it is told to stop.")
final class Serve implements Callable<Integer> {
  private static final long REPORT_MILLIS = 1000;
  private static final int MAX_PORT = 65_535;

  @CommandLine.Parameters(paramLabel = "AGENT", description = "The agent's folder.")
  String agent = "";

  @CommandLine.Option(
      names = "--port",
      paramLabel = "N",
      description = "The HTTP port, in place of the configured one; 0 picks a free one.")
  @Nullable Integer port;

  @CommandLine.Option(
      names = "--sql-port",
      paramLabel = "N",
      description = "Opens a port for PostgreSQL's clients; 0 picks a free one.")
  @Nullable Integer sqlPort;

  @Override
  public Integer call() throws IOException, InterruptedException {
    Map<String, String> flags = new HashMap<>();
    flags.compute("carpool.port", (key, none) -> checked("--port", port));
    flags.compute("carpool.sql.port", (key, none) -> checked("--sql-port", sqlPort));
    try (Container container = AgentFolder.at(agent).serve(flags)) {
      Output terminal = Carpool.TERMINAL;
      if (container.execute(Command.of(Verb.AWAIT, ""), terminal) == Commands.COULD_NOT_RUN
          || container.execute(Command.of(Verb.ANNOUNCE, ""), terminal) != Commands.OK) {
        return Commands.COULD_NOT_RUN;
      }
      while (!container.awaitStop(REPORT_MILLIS)) {
        container.report(terminal);
      }
      return Commands.OK;
    }
  }

  private static @Nullable String checked(String flag, @Nullable Integer number) {
    if (number != null && (number < 0 || number > MAX_PORT)) {
      throw CarpoolException.badArgument(flag + " takes a port from 0 to 65535, not " + number);
    }
    return number == null ? null : number.toString();
  }
}
