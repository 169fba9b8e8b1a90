package org.carpool.launcher;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.temporal.ChronoUnit;
import java.util.logging.FileHandler;
import java.util.logging.Formatter;
import java.util.logging.Level;
import java.util.logging.LogManager;
import java.util.logging.LogRecord;
import java.util.logging.Logger;

/** Sends slf4j, java.util.logging and whatever bundles print to rotated files in data/log. */
public final class Log extends LogManager {
  private static final long FILE_BYTES = 10 << 20;
  private static final int FILES = 5;

  /**
   * Starts the log of an agent, at the level in {@code CARPOOL_LOG}. Until then it goes nowhere.
   */
  static void open(Path home) throws IOException {
    String folder = Files.createDirectories(home.resolve("data/log")).toString().replace("%", "%%");
    FileHandler files = new FileHandler(folder + "/carpool.%g.log", FILE_BYTES, FILES, true);
    files.setEncoding(StandardCharsets.UTF_8.name());
    files.setFormatter(new Lines());
    Logger root = Logger.getLogger("");
    root.addHandler(files);
    root.setLevel("debug".equalsIgnoreCase(System.getenv("CARPOOL_LOG")) ? Level.FINE : Level.INFO);
    PrintStream printed = new PrintStream(new Printed(), false, StandardCharsets.UTF_8);
    System.setOut(printed);
    System.setErr(printed);
  }

  /** The JDK's own configuration would log to standard error. */
  @Override
  public void readConfiguration() {}

  /** The JDK calls this as soon as a signal arrives, but the agent still has its stop to log. */
  @Override
  public void reset() {}

  private static final class Lines extends Formatter {
    @Override
    public String format(LogRecord entry) {
      StringWriter text = new StringWriter().append(formatMessage(entry));
      if (entry.getThrown() != null) {
        entry.getThrown().printStackTrace(new PrintWriter(text.append('\n')));
      }
      // Further lines are indented, so that no message can pass for an entry of its own.
      return String.join(
          " ",
          entry.getInstant().truncatedTo(ChronoUnit.MILLIS).toString(),
          entry.getLevel().getName(),
          entry.getLoggerName() + ":",
          text.toString().strip().replace("\r", "").replace("\n", "\n  ") + "\n");
    }
  }

  /** Logs each line that is written to it. */
  private static final class Printed extends OutputStream {
    private static final int MAX_LINE_BYTES = 1 << 16;
    private final ByteArrayOutputStream line = new ByteArrayOutputStream();

    @Override
    public synchronized void write(int oneByte) {
      line.write(oneByte);
      if (oneByte == '\n' || line.size() >= MAX_LINE_BYTES) {
        String text = line.toString(StandardCharsets.UTF_8);
        line.reset();
        Logger.getLogger("printed").info(text);
      }
    }
  }
}
