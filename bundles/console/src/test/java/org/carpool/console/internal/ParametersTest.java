package org.carpool.console.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigDecimal;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ParametersTest {
  private static Object read(String typed) {
    return Parameters.read(Map.of("p", typed)).get("p");
  }

  @Test
  void plainNumbersAndKeywordsAreThemselves() {
    assertThat(Stream.of("-12", "2.50", "true", "null").map(ParametersTest::read))
        .containsExactly(-12L, new BigDecimal("2.5"), true, null);
  }

  @ParameterizedTest
  @ValueSource(strings = {"00501", "0E8", "", "SFO", "\"a\" & \"b\"", "\"", "x\") & in(Y, a:b()"})
  void allElseIsTextAsTyped(String typed) {
    assertThat(read(typed)).isEqualTo(typed);
  }

  @Test
  void quotesMakeTextOfANumber() {
    assertThat(read("\"12\"")).isEqualTo("12");
  }
}
