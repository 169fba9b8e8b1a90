package org.carpool.console.internal;

/** What a console command returns when it has printed its own output. */
public record ExitStatus(int code) {
  /** Gogo writes a result to the pipe that follows the command. */
  @Override
  public String toString() {
    return "";
  }
}
