package org.carpool.tabular;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class EncodingTest extends SavedFiles {
  private static final String TEXT = "name,n\nZoë €,1\n";
  private static final String ROWS = "{name: \"Zoë €\", n: 1}";

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"})
  void aByteOrderMarkIsFollowed(String charset) throws IOException {
    byte[] bytes = ("\ufeff" + TEXT).getBytes(charset);
    assertThat(read(bytes, "encoding", "windows-1251")).isEqualTo(ROWS);
    assertThat(TextFiles.decode(bytes, "text")).isEqualTo(TEXT);
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "windows-1252"})
  void commonEncodingsNeedNoMark(String charset) throws IOException {
    assertThat(read(TEXT.getBytes(charset))).isEqualTo(ROWS);
    assertThat(notes).hasSize(charset.startsWith("UTF") ? 0 : 1);
  }

  @Test
  void theKeyAppliesToWhatIsNotUnicode() throws IOException {
    assertThat(read("a\nЖук\n".getBytes("windows-1251"), "encoding", "cp1251")).contains("Жук");
    assertThat(read("a\nЖук\n", "encoding", "cp1251")).contains("Жук");
  }

  @Test
  void aLateByteDecides() throws IOException {
    assertThat(read(("a\n" + "x\n".repeat(50_000) + "é").getBytes(ISO_8859_1))).endsWith("\"é\"}");
    assertThat(read("a\n" + "€\n".repeat(50_000))).endsWith("\"€\"}");
  }

  @Test
  void mixedEncodingsAreRefused() {
    byte[] bytes = "a\né\n?\n".getBytes(UTF_8);
    bytes[5] = (byte) 0xeb;
    assertThatThrownBy(() -> read(bytes)).hasMessageContainingAll("line 3", "encoding");
  }

  @Test
  void whatIsNotTextIsRefused() {
    assertRefused("name,city\nAnn,Ro\0me\n", "line 2", "NUL");
    assertRefused("PK\3\4", "workbook");
  }
}
