package org.carpool.itests.harness;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** A command line for {@code bin/carpool}, or for another program. */
public final class Cli {
  /** The built distribution's folder. */
  public static final Path DISTRIBUTION =
      Path.of(System.getProperty("carpool.distribution")).normalize();

  private static final long PATIENCE_SECONDS = 120;

  private final ProcessBuilder builder;
  private byte[] input = new byte[0];

  private Cli(Path program, Object... arguments) {
    builder = new ProcessBuilder(program.toString());
    Arrays.stream(arguments).map(Object::toString).forEach(builder.command()::add);
    // Most of a short run goes into compiling, and tests are short.
    builder.environment().put("JAVA_OPTS", "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC");
  }

  public static Cli carpool(Object... arguments) {
    return program(DISTRIBUTION.resolve("bin/carpool"), arguments);
  }

  public static Cli program(Path program, Object... arguments) {
    return new Cli(program, arguments);
  }

  public Cli environment(String name, String value) {
    builder.environment().put(name, value);
    return this;
  }

  public Cli in(Path folder) {
    builder.directory(folder.toFile());
    return this;
  }

  public Cli input(String text) {
    input = text.getBytes(StandardCharsets.UTF_8);
    return this;
  }

  /** Runs the command to its end. */
  public Result run() {
    try (Running running = start()) {
      return running.await();
    }
  }

  /** Starts the command, and does not wait for it. */
  public Running start() {
    try {
      Path out = Files.createTempFile("carpool", ".out");
      Path err = Files.createTempFile("carpool", ".err");
      Process process = builder.redirectOutput(out.toFile()).redirectError(err.toFile()).start();
      try (OutputStream in = process.getOutputStream()) {
        in.write(input);
      }
      return new Running(process, out, err);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** What a command has printed, and its exit status; -1 while it runs. */
  public record Result(int status, String out, String err) {
    /** The lines of {@code --format json}. */
    public List<JsonObject> answers() {
      return out.lines().map(line -> JsonParser.parseString(line).getAsJsonObject()).toList();
    }
  }

  /** A started command. Closing it kills it. */
  public record Running(Process process, Path out, Path err) implements AutoCloseable {
    public Result await() {
      process.onExit().orTimeout(PATIENCE_SECONDS, TimeUnit.SECONDS).join();
      return soFar();
    }

    public Result soFar() {
      try {
        int status = process.isAlive() ? -1 : process.exitValue();
        return new Result(status, text(out), text(err));
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }

    private static String text(Path file) throws IOException {
      return new String(Files.readAllBytes(file), StandardCharsets.UTF_8);
    }

    @Override
    public void close() {
      process.destroyForcibly().onExit().join();
      out.toFile().delete();
      err.toFile().delete();
    }
  }
}
