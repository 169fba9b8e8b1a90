package org.carpool.core.agent.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Map;
import org.junit.jupiter.api.Test;

class ConfigTextTest {
  @Test
  void backslashesAreThemselves() {
    assertThat(ConfigText.parse("folder = C:\\users\\new\\\r\npassword=a\\b\\u12#x=${y}\r\n"))
        .isEqualTo(Map.of("folder", "C:\\users\\new\\", "password", "a\\b\\u12#x=${y}"));
  }

  @Test
  void aBackslashAfterASpaceOrCommaContinuesTheValue() {
    assertThat(ConfigText.parse("index = a.x, \\\n   a.y,\\\n a.z\n# note \\\nload: tables\u00a0"))
        .isEqualTo(Map.of("index", "a.x, a.y,a.z", "load", "tables"));
  }

  @Test
  void aFaultNamesItsLineButDoesNotShowIt() {
    assertThatThrownBy(() -> ConfigText.parse("\n# note\npassword hunter2"))
        .hasMessage("line 3: expected key = value");
    assertThatThrownBy(() -> ConfigText.parse("a = 1\nA = 2"))
        .hasMessage("line 2: the key \"A\" is there twice");
  }

  @Test
  void theEnvironmentIsReadOnceAndLiterally() {
    Map<String, String> entries = Map.of("url", "${env:A}/${env:B:-other}/${A}");
    assertThat(ConfigText.expand(entries, Map.of("A", "$1\\${env:B}")))
        .containsEntry("url", "$1\\${env:B}/other/${A}");
    assertThatThrownBy(() -> ConfigText.expand(entries, Map.of()))
        .hasMessage("the key \"url\" reads the environment variable \"A\", which is not set");
  }
}
