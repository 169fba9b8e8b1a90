package org.carpool.tabular;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import org.carpool.api.CarpoolException;
import org.carpool.api.source.SourceConfig;
import org.junit.jupiter.api.io.TempDir;

/** Writes a file, and reads it back as a table. */
abstract class SavedFiles {
  @TempDir Path folder;
  final List<String> notes = new ArrayList<>();

  TableOptions options(String... keysAndValues) {
    Map<String, String> settings = new HashMap<>();
    for (int i = 0; i < keysAndValues.length; i += 2) {
      settings.put(keysAndValues[i], keysAndValues[i + 1]);
    }
    return TableOptions.of(new SourceConfig("test", folder, settings, notes::add));
  }

  Table open(byte[] bytes, String... settings) throws IOException {
    return Table.open(Files.write(folder.resolve("t.csv"), bytes), options(settings));
  }

  /** The rows as they print, which shows names, types and values. */
  String read(byte[] bytes, String... settings) throws IOException {
    StringJoiner rows = new StringJoiner(" ");
    open(bytes, settings).forEach(row -> rows.add(row.toString()));
    return rows.toString();
  }

  String read(String text, String... settings) throws IOException {
    return read(text.getBytes(UTF_8), settings);
  }

  void assertRefused(String text, String... parts) {
    assertThatThrownBy(() -> read(text))
        .isInstanceOf(CarpoolException.class)
        .hasMessageContaining("t.csv")
        .hasMessageContainingAll(parts);
  }
}
