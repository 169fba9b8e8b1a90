package org.carpool.core.agent.config;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import org.junit.jupiter.api.Test;

class SecretsTest {
  private final Secrets secrets = new Secrets();

  @Test
  void masksTheValuesOfSecretKeysAsWholeWords() {
    secrets.learn(Map.of("password", "postgres", "api.key", "a.b*c$", "user", "maria"));
    assertThat(secrets.mask("jdbc:postgresql refused maria with postgres and a.b*c$"))
        .isEqualTo("jdbc:postgresql refused maria with *** and ***");
  }

  @Test
  void masksPasswordsInUrls() {
    assertThat(secrets.mask("db://maria:hunter2@host:5432/x?ssl=true&Password=hunter2&y=1"))
        .isEqualTo("db://maria:***@host:5432/x?ssl=true&Password=***&y=1");
    assertThat(secrets.mask("http://host:80/a@b")).isEqualTo("http://host:80/a@b");
  }
}
