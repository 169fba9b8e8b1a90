package org.carpool.console.command;

import java.io.IOException;

/** An agent that takes commands, one at a time. */
public interface Commands {
  /** The exit status when all went well. */
  int OK = 0;

  /** The exit status when a request or a check failed. */
  int FAILED = 1;

  /** The exit status when the command could not run. */
  int COULD_NOT_RUN = 2;

  /** Runs a command to its end, and gives its exit status. */
  int execute(Command command, Output output) throws IOException, InterruptedException;
}
