package org.carpool.launcher;

import java.io.BufferedReader;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import org.carpool.console.command.Command;
import org.carpool.console.command.Command.Verb;
import org.carpool.console.command.Commands;
import org.carpool.console.command.Output;
import org.jline.reader.Candidate;
import org.jline.reader.EndOfFileException;
import org.jline.reader.LineReader;
import org.jline.reader.LineReaderBuilder;
import org.jline.reader.ParsedLine;
import org.jline.reader.UserInterruptException;
import org.jline.reader.impl.DefaultParser;
import org.jline.terminal.Terminal;
import org.jline.terminal.TerminalBuilder;
import picocli.CommandLine;

@CommandLine.Command(name = "console", description = "Opens the console of a running agent.")
final class Console implements Callable<Integer> {
  private static final Set<String> LEAVING = Set.of("exit", "quit", "logout");

  @CommandLine.Parameters(index = "0", paramLabel = "AGENT", description = "The agent's folder.")
  String agent = "";

  @CommandLine.Parameters(
      index = "1..*",
      paramLabel = "COMMAND",
      description = "One command to run. Without it, commands are read from standard input.")
  List<String> words = new ArrayList<>();

  @Override
  @SuppressWarnings("SystemConsoleNull") // bin/carpool picks the console that is null in a pipe.
  public Integer call() throws IOException, InterruptedException {
    AgentFolder folder = AgentFolder.at(agent);
    try (Connection connection = folder.console()) {
      if (!words.isEmpty()) {
        return execute(connection, String.join(" ", words));
      } else if (System.console() == null) {
        return script(connection);
      }
      // An empty line does nothing, but is refused without the admin token.
      int admitted = execute(connection, "");
      return admitted == Commands.OK ? converse(connection, folder) : admitted;
    }
  }

  private static int execute(Connection connection, String line)
      throws IOException, InterruptedException {
    return connection.execute(Command.of(Verb.SHELL, line), Carpool.TERMINAL);
  }

  /** Runs the lines of standard input, and gives the worst status. */
  private static int script(Connection connection) throws IOException, InterruptedException {
    BufferedReader in =
        new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
    int worst = execute(connection, "");
    if (worst != Commands.OK) {
      return worst;
    }
    String line;
    while ((line = in.readLine()) != null && !LEAVING.contains(line.strip())) {
      worst = Math.max(worst, execute(connection, line));
    }
    return worst;
  }

  private static int converse(Connection connection, AgentFolder folder)
      throws IOException, InterruptedException {
    try (Terminal terminal = TerminalBuilder.builder().encoding(StandardCharsets.UTF_8).build()) {
      LineReader reader =
          LineReaderBuilder.builder()
              .terminal(terminal)
              .parser(new Words())
              .completer((self, line, candidates) -> complete(connection, line, candidates))
              .variable(LineReader.HISTORY_FILE, history(folder))
              .option(LineReader.Option.DISABLE_EVENT_EXPANSION, true)
              .option(LineReader.Option.INSERT_TAB, false)
              .build();
      Carpool.TERMINAL.print("The console of " + folder.home() + ". Type help, or exit to leave.");
      while (true) {
        try {
          String line = reader.readLine("carpool> ");
          if (LEAVING.contains(line.strip())) {
            return Commands.OK;
          }
          execute(connection, line);
        } catch (UserInterruptException e) {
          // Ctrl-C drops the line, as in a shell.
        } catch (EndOfFileException e) {
          return Commands.OK;
        }
      }
    }
  }

  /** The file of earlier lines. Requests may hold private data, so it is its owner's alone. */
  private static Path history(AgentFolder folder) {
    Path file = folder.home().resolve("data/console.history");
    try {
      Files.createFile(
          file, PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------")));
    } catch (IOException | UnsupportedOperationException e) {
      // It is there already, or this console does without a history.
    }
    return file;
  }

  private static void complete(Connection connection, ParsedLine line, List<Candidate> candidates) {
    ByteArrayOutputStream words = new ByteArrayOutputStream();
    OutputStream nowhere = OutputStream.nullOutputStream();
    try {
      String command = line.wordIndex() == 0 ? "" : line.words().get(0);
      connection.execute(Command.of(Verb.COMPLETE, command), new Output(words, nowhere, nowhere));
    } catch (IOException | InterruptedException e) {
      // The next command says that the agent has gone.
      return;
    }
    for (String word : words.toString(StandardCharsets.UTF_8).strip().lines().toList()) {
      candidates.add(new Candidate(word, word, null, null, null, null, !word.endsWith("(")));
    }
  }

  /** Finds the word to complete. Quotes and backslashes belong to the request, and stay. */
  private static final class Words extends DefaultParser {
    Words() {
      setQuoteChars(new char[0]);
      setEscapeChars(null);
    }

    @Override
    public boolean isDelimiterChar(CharSequence buffer, int position) {
      return " \t\n,&".indexOf(buffer.charAt(position)) >= 0;
    }
  }
}
