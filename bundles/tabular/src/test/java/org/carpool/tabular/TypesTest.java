package org.carpool.tabular;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.math.BigDecimal;
import java.util.List;
import java.util.Locale;
import java.util.StringJoiner;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.carpool.api.Type;
import org.carpool.api.Values;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TypesTest extends SavedFiles {
  private String column(String cells, String... settings) throws IOException {
    StringJoiner values = new StringJoiner("|");
    open(("k;v\nx;" + cells.replace("|", "\nx;")).getBytes(UTF_8), settings)
        .forEach(row -> values.add(Values.print(row.get("v")).replace('"', '`')));
    return values.toString();
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = "=>",
      quoteCharacter = '~',
      value = {
        "1|-2||0 => 1|-2|null|0",
        "00501|10001 => `00501`|`10001`",
        "0E8|NA|1E5|null => `0E8`|`NA`|`1E5`|`null`",
        "0E8|1E5 => `0E8`|`1E5`",
        "1.50|2|1E+3|.5|0.00E+00 => 1.5|2|1000|0.5|0",
        "1,5|1.234,25|1 000 => 1.5|1234.25|1000",
        "1,234.5|12,34,567|1'000 => 1234.5|1234567|1000",
        "1.234.567|2.000 => 1234567|2000",
        "0,125|1,250 => 0.125|1.25",
        "(12)|3|4-|\u22125 => -12|3|-4|-5",
        "(1)|(2) => `(1)`|`(2)`",
        "(1.5)|(2) => -1.5|-2",
        "$1,234.50|-$3|($4.25)|$ 5|6 => 1234.5|-3|-4.25|5|6",
        "1.234,50 €|-3 € => 1234.5|-3",
        "$1|£1|1$1 => `$1`|`£1`|`1$1`",
        "１２．５|3 => 12.5|3",
        "+4930123456|+5 => `+4930123456`|`+5`",
        "1.5|1,5 => `1.5`|`1,5`",
        "12345678901234567890123|0.1234567890123456789 => 12345678901234567890123|0.1234567890123456789",
        "TRUE|false => true|false",
        "31/01/2024|1/2/2024 => `2024-01-31`|`2024-02-01`",
        "11/15/99|1/2/68 => `1999-11-15`|`2068-01-02`",
        "15.11.20|01.02.21 => `2020-11-15`|`2021-02-01`",
        "1/1/2024|2/2/2024 => `2024-01-01`|`2024-02-02`",
        "5 Jan 2024|Feb 3, 2024|2024/03/04|07-Apr-24 => `2024-01-05`|`2024-02-03`|`2024-03-04`|`2024-04-07`",
        "2024-01-05|2024-01-05 06:00:00|1/31/2024 1:05 PM => `2024-01-05T00:00:00`|`2024-01-05T06:00:00`|`2024-01-31T13:05:00`",
        "2024-01-05T06:00:00+05:30 => `2024-01-05T00:30:00Z`",
        "2024-02-30|2024-02-01 => `2024-02-30`|`2024-02-01`",
        "1.2.10|1.3.11 => `1.2.10`|`1.3.11`"
      })
  void aColumnIsTypedByAllItsCells(String cells, String values) throws IOException {
    assertThat(column(cells)).isEqualTo(values);
  }

  @Test
  void ambiguousDatesNameTheColumnAndTheKey() throws IOException {
    assertRefused("k,due\nx,01/02/2024\n", "line 2", "\"due\"", "date.order");
    assertRefused("k,due\nx,24-01-31\n", "dmy or ymd");
    assertThat(column("01/02/2024", "date.order", "mdy")).isEqualTo("`2024-01-02`");
    assertThat(column("24/01/31", "date.order", "other:dmy, t:ymd")).isEqualTo("`2024-01-31`");
  }

  @Test
  void infinitiesAndSignedYearsStayText() throws IOException {
    for (String text : List.of("Infinity", "-Infinity", "+4420-1-2")) {
      assertThat(column(text)).isEqualTo("`" + text + "`");
    }
  }

  @Test
  void ambiguousNumbersNameTheColumnAndTheKey() throws IOException {
    assertRefused("k;cost\nx;1.234\n", "line 2", "\"cost\"", "decimal.mark");
    assertThat(column("1.234", "decimal.mark", ",")).isEqualTo("1234");
    assertThat(column("1.234", "decimal.mark", "point")).isEqualTo("1.234");
    assertThat(read("a,b\n1.234,\"1,234\"\n")).isEqualTo("{a: 1.234, b: 1234}");
  }

  @Test
  void anotherColumnSettlesAnAmbiguity() throws IOException {
    assertThat(read("a;b;c;d\n1.234;0,5;01/02/2024;31/01/2024\n"))
        .isEqualTo("{a: 1234, b: 0.5, c: \"2024-02-01\", d: \"2024-01-31\"}");
  }

  @Test
  void aLateCellDecidesAndIsReported() throws IOException {
    assertThat(column("1|".repeat(5000) + "n/a")).startsWith("`1`|");
    assertThat(notes).singleElement().asString().contains("line 5002", "\"n/a\"", "\"v\"");
  }

  @Test
  void whatMayBeMeantOtherwiseIsReportedButACodeIsNot() throws IOException {
    read("zip,share,price,date,n\n00501,5%,$5,45322,45322\n10001,7.5%,$6,45323,45323\n");
    assertThat(notes)
        .satisfiesExactly(
            note -> assertThat(note).contains("\"share\" is read as text"),
            note -> assertThat(note).contains("\"price\" is read as numbers, without its $"),
            note -> assertThat(note).contains("\"date\" is read as numbers"));
  }

  @Test
  void aColumnCanBeKeptAsText() throws IOException {
    assertThat(column("1.10|1.1", "text.columns", "V")).isEqualTo("`1.10`|`1.1`");
  }

  @Test
  void columnsKnowTheirSizes() throws IOException {
    List<Column> columns = open("a,b\nxyz,-1234\nx,0.125\n".getBytes(UTF_8)).columns();
    assertThat(columns.get(0).maxLength()).isEqualTo(3);
    assertThat(columns.get(1))
        .extracting(Column::type, Column::integerDigits, Column::scale)
        .containsExactly(Type.DECIMAL, 4, 3);
  }

  @Property(seed = "5", tries = 300)
  void aFormattedNumberReadsBack(
      @ForAll long digits, @ForAll byte places, @ForAll boolean grouped) {
    BigDecimal number = BigDecimal.valueOf(digits, places & 7);
    String format = (grouped ? "%,." : "%.") + number.scale() + "f";
    Object expected = Type.DECIMAL.convert(number);
    assertThat(Notation.POINT.parse(String.format(Locale.US, format, number))).isEqualTo(expected);
    assertThat(Notation.COMMA.parse(String.format(Locale.GERMANY, format, number)))
        .isEqualTo(expected);
    assertThat(Notation.COMMA.parse(String.format(Locale.FRANCE, format, number)))
        .isEqualTo(expected);
  }
}
