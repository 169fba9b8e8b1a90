package org.carpool.itests.harness;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;

/** An agent's folder, for a test to fill. */
public record Home(Path path) {
  /** Writes a file, and the folders above it. */
  public Home write(String file, String text) {
    return write(file, text.getBytes(StandardCharsets.UTF_8));
  }

  public Home write(String file, byte[] bytes) {
    try {
      Files.createDirectories(path.resolve(file).getParent());
      Files.write(path.resolve(file), bytes);
      return this;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public String read(String file) {
    try {
      return Files.readString(path.resolve(file));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public void delete(String file) {
    assertThat(path.resolve(file).toFile().delete()).as("deleted " + file).isTrue();
  }

  /** Answers requests with {@code carpool run --format json}. */
  public Cli.Result run(String requests, Object... flags) {
    Stream<Object> words = Stream.of("run", path, "-", "--format", "json");
    return Cli.carpool(Stream.concat(words, Stream.of(flags)).toArray()).input(requests).run();
  }

  @Override
  public String toString() {
    return path.toString();
  }
}
