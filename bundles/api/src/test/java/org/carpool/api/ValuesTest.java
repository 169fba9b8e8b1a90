package org.carpool.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class ValuesTest {
  private static final List<Object> VALUES =
      List.of(
          0L,
          -0.0,
          new BigDecimal("0.00"),
          0.1,
          new BigDecimal("0.10"),
          5L,
          5.0,
          new BigDecimal("5.0"),
          9007199254740993L,
          9007199254740992.0,
          new BigDecimal("9007199254740993.0"),
          Long.MAX_VALUE,
          2e23,
          new BigDecimal("2e23"),
          0.1 + 0.2,
          new BigDecimal("0.30000000000000004"),
          new BigDecimal("0.30000000000000004001"),
          1e18,
          1000000000000000000L,
          4.9e-324,
          new BigDecimal("5e-324"),
          new BigDecimal("1e400"),
          Double.POSITIVE_INFINITY,
          Double.NaN,
          "",
          "a",
          "\uFFFD",
          "\uD83D\uDE00",
          true,
          LocalDate.of(2001, 1, 8),
          LocalDateTime.of(2001, 1, 8, 0, 0),
          Instant.parse("2001-01-08T00:00:00Z"),
          Values.of(Map.of("a", 1, "b", 2)),
          Row.of(Schema.builder().add("b", Type.DECIMAL).add("a", Type.ANY).build(), 2.0, 1),
          Bag.of(List.of(1, 2, 2)),
          Bag.of(List.of(2, 1.0, 2)),
          Bag.of(List.of(1, 2)));

  @Test
  void orderKeysAndHashesAgree() {
    for (Object x : VALUES) {
      for (Object y : VALUES) {
        int order = Values.compare(x, y);
        assertThat(Integer.signum(order)).isEqualTo(-Integer.signum(Values.compare(y, x)));
        assertThat(Values.key(x).equals(Values.key(y))).as("%s and %s", x, y).isEqualTo(order == 0);
        assertThat(order != 0 || Values.hash(x) == Values.hash(y)).as("%s and %s", x, y).isTrue();
        assertThat(VALUES)
            .noneMatch(z -> order <= 0 && Values.compare(y, z) <= 0 && Values.compare(x, z) > 0);
      }
    }
  }

  @Test
  void numbersCompareByValueWithoutLoss() {
    assertThat(Operator.EQUAL.test(5L, 5.0)).isTrue();
    assertThat(Operator.EQUAL.test(2e23, new BigDecimal("2e23"))).isTrue();
    assertThat(Operator.EQUAL.test(0.1, new BigDecimal("0.10"))).isTrue();
    assertThat(Operator.GREATER.test(9007199254740993L, 9007199254740992.0)).isTrue();
    assertThat(Operator.LESS.test(new BigDecimal("1e400"), Double.POSITIVE_INFINITY)).isTrue();
  }

  @Test
  void textComparesByCodePoint() {
    assertThat(Operator.LESS.test("\uFFFD", "\uD83D\uDE00")).isTrue();
    assertThat(Operator.EQUAL.test("a", "a ")).isFalse();
  }

  @ParameterizedTest
  @EnumSource(Operator.class)
  void aComparisonWithNullOrNanIsFalse(Operator operator) {
    assertThat(
            operator.test(null, null)
                || operator.test(1L, null)
                || operator.test(Double.NaN, Double.NaN))
        .isFalse();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "2001-01-08|2001-01-08T00:00:00",
        "2001-01-08 06:05|2001-01-08T06:05:00",
        "2001-01-08T06:00:00.25+02:00|2001-01-08T04:00:00.250Z",
        "11/15/99|1999-11-15T00:00:00",
        "15.11.68 12:30 AM|2068-11-15T00:30:00",
        "6/6/69|1969-06-06T00:00:00",
        "Sept 3, 2001|2001-09-03T00:00:00",
        "3-Feb-01|2001-02-03T00:00:00"
      })
  void textIsReadAsATimestamp(String text, String expected) {
    assertThat(Values.text(Type.TIMESTAMP.convert(text))).isEqualTo(expected);
  }

  @ParameterizedTest
  @ValueSource(strings = {"1/2/2001", "2001-02-30", "2001-01-08T25:00:00", "13/13/2001", "soon"})
  void aDateThatIsAmbiguousOrImpossibleIsRefused(String text) {
    assertThatThrownBy(() -> Type.DATE.convert(text))
        .isInstanceOf(CarpoolException.class)
        .hasMessageContaining(text);
  }

  @Test
  void namesMatchInAnyCaseUnlessThatIsAmbiguous() {
    List<String> known = List.of("id", "ID", "delay");
    assertThat(Names.resolve("Delay", known, "column", ErrorCode.BAD_ARGUMENT)).isEqualTo("delay");
    assertThat(Names.resolve("ID", known, "column", ErrorCode.BAD_ARGUMENT)).isEqualTo("ID");
    assertThatThrownBy(() -> Names.resolve("Id", known, "column", ErrorCode.BAD_ARGUMENT))
        .hasMessage("column \"Id\" is ambiguous. Write \"ID\" or \"id\"");
    assertThat(Names.unknown("dealy", known, "column"))
        .isEqualTo("no column \"dealy\". Did you mean \"delay\"?");
  }

  @Test
  void anInfiniteDateEqualsAnInfiniteTimestampAndBothAreSpelledSo() {
    for (Object infinite :
        List.of(LocalDate.MAX, LocalDateTime.MAX, LocalDateTime.MAX.toInstant(ZoneOffset.UTC))) {
      assertThat(Operator.EQUAL.test(infinite, "infinity")).isTrue();
      assertThat(Values.key(infinite)).isEqualTo(LocalDateTime.MAX);
      assertThat(Values.text(infinite)).isEqualTo("infinity");
    }
    assertThat(Type.DATE.convert("-Infinity")).isEqualTo(LocalDate.MIN);
    assertThat(Type.DATE.convert(LocalDateTime.MAX)).isEqualTo(LocalDate.MAX);
  }

  @Test
  void aFarDateIsReadAsItIsPrinted() {
    for (Object far : List.of(LocalDate.of(-4, 2, 29), LocalDateTime.of(294_276, 1, 2, 3, 4))) {
      assertThat(Type.of(far).convert(Values.text(far))).isEqualTo(far);
    }
  }
}
