package org.carpool.core.agent;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Map;
import java.util.stream.Stream;
import org.carpool.core.agent.config.Secrets;
import org.carpool.core.agent.front.Access;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TokensTest {
  @TempDir Path data;

  @Test
  void theFirstStartWritesPrivateTokensThatLaterStartsKeep() throws IOException {
    new Tokens(data, Map.of(), new Secrets());
    String admin = Files.readString(data.resolve("admin.token")).strip();
    String query = Files.readString(data.resolve("query.token")).strip();
    Tokens later = new Tokens(data, Map.of(), new Secrets());
    assertThat(Stream.of(admin, query, "", admin.substring(1)).map(later::access))
        .containsExactly(Access.ADMIN, Access.QUERY, Access.NONE, Access.NONE);
    assertThat(Files.getPosixFilePermissions(data.resolve("admin.token")))
        .isEqualTo(PosixFilePermissions.fromString("rw-------"));
  }

  @Test
  void aTokenFromTheEnvironmentReplacesTheFileAndIsNotWritten() throws IOException {
    Files.writeString(data.resolve("query.token"), "stored");
    Tokens tokens =
        new Tokens(
            data,
            Map.of("CARPOOL_QUERY_TOKEN", "given", "CARPOOL_ADMIN_TOKEN", "other"),
            new Secrets());
    assertThat(tokens.access("given")).isEqualTo(Access.QUERY);
    assertThat(tokens.access("stored")).isEqualTo(Access.NONE);
    assertThat(data.resolve("admin.token")).doesNotExist();
  }
}
