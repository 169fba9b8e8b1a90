package org.carpool.console.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.StringWriter;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.carpool.api.Values;
import org.carpool.api.agent.Answer;
import org.junit.jupiter.api.Test;

class AnswerFormatTest {
  private static String write(AnswerFormat format, Object[]... rows) throws IOException {
    StringWriter out = new StringWriter();
    List<List<Object>> values = Arrays.stream(rows).map(Arrays::asList).toList();
    format.write(new Answer.Rows("r", List.of("A", "R.\"b\""), values), true, out);
    return out.toString();
  }

  @Test
  void csvKeepsTextAsTextAndNumbersAsNumbers() throws IOException {
    assertThat(
            write(
                AnswerFormat.CSV,
                new Object[] {"=1+1", -5L},
                new Object[] {" @SUM(A1)", "a,\"b\"\nc"},
                new Object[] {"", null},
                new Object[] {Values.of(Map.of("k", 1)), "x;=1"}))
        .isEqualTo(
            String.join(
                "\n",
                "A,\"R.\"\"b\"\"\"",
                "'=1+1,-5",
                "' @SUM(A1),\"a,\"\"b\"\"\nc\"",
                "\"\",",
                "\"{\"\"k\"\":1}\",\"x;=1\"\n"));
  }

  @Test
  void aTableLinesValuesUpAndShowsControlCharactersAsEscapes() throws IOException {
    assertThat(write(AnswerFormat.TABLE, new Object[] {5L, "\u001b[2J"}, new Object[] {120L, null}))
        .isEqualTo(
            """
            r: 2 rows
            A    R."b"
            ---  -----------
              5  "\\u001b[2J"
            120  null
            """);
  }
}
